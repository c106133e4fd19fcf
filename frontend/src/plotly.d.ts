declare module "plotly.js-cartesian-dist-min" {
  const Plotly: {
    react(root: HTMLElement, data: object[], layout: object, config: object): Promise<unknown>;
    purge(root: HTMLElement): void;
    downloadImage(root: HTMLElement, options: object): Promise<unknown>;
  };
  export default Plotly;
}
