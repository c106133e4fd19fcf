import os

# Tests run side by side, and BLAS's threads then spend their time waiting for one another.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
