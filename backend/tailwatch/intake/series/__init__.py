"""Files of time series, in the layouts that statistical offices and central banks publish."""

from tailwatch.intake.series.options import SeriesOptions
from tailwatch.intake.series.reader import SeriesDetected, SeriesFile, read_series
from tailwatch.intake.series.template import series_template

__all__ = ["SeriesDetected", "SeriesFile", "SeriesOptions", "read_series", "series_template"]
