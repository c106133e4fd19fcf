import { createTheme, type CSSVariablesResolver } from "@mantine/core";

const sans = '"Inter Variable", "Segoe UI", Helvetica, Arial, sans-serif';
const input = { defaultProps: { inputWrapperOrder: ["label", "input", "description", "error"] } };

export const theme = createTheme({
  fontFamily: sans,
  headings: { fontFamily: '"Source Serif 4 Variable", Georgia, serif', fontWeight: "600" },
  fontSizes: { xs: "0.75rem", sm: "0.8125rem", md: "0.875rem", lg: "1rem", xl: "1.125rem" },
  black: "#1c2733",
  primaryColor: "navy",
  primaryShade: 7,
  defaultRadius: 4,
  cursorType: "pointer",
  colors: {
    navy: [
      "#eef4fa",
      "#dce8f4",
      "#b9d0e6",
      "#8fb0cf",
      "#6a97c1",
      "#4880b4",
      "#2f6da7",
      "#1f5c99",
      "#184b7e",
      "#12304f",
    ],
  },
  components: {
    InputWrapper: input,
    Select: { defaultProps: { allowDeselect: false, checkIconPosition: "right" } },
    Button: { styles: { root: { fontWeight: 500 } } },
    Badge: { styles: { root: { textTransform: "none", fontWeight: 500, letterSpacing: 0 } } },
    Anchor: { defaultProps: { inherit: true } },
    Tooltip: {
      defaultProps: {
        multiline: true,
        maw: 320,
        events: { hover: true, focus: true, touch: true },
      },
    },
  },
});

/** Mantine's own grey and red are too pale to read on white. */
export const cssVariables: CSSVariablesResolver = () => ({
  variables: {},
  dark: {},
  light: {
    "--mantine-color-dimmed": "#5b6773",
    "--mantine-color-placeholder": "#6f7a85",
    "--mantine-color-error": "#b3261e",
  },
});
