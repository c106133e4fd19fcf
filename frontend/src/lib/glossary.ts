/** What the terms in a table's header or a figure's label mean. */

const TERMS: [RegExp, string][] = [
  // Losses
  [/^Exposure\b/, "Exposure: the amount that is owed when a borrower defaults."],
  [
    /\bEL\b|\b[Ee]xpected loss/,
    "Expected loss: the average loss over all outcomes. Provisions and pricing should cover it.",
  ],
  [
    /\bVaR\b/,
    "Value at risk: the loss that is not exceeded with this probability. At 99.9%, one outcome in a thousand is worse.",
  ],
  // ES alone may be Spain, in a table of series.
  [/\bES[ ,]|\bto ES\b/, "Expected shortfall: the average loss in the outcomes beyond VaR."],
  [/\b[Uu]nexpected loss/, "Unexpected loss: VaR less the expected loss. Capital should cover it."],
  [/^Standard deviation/, "Standard deviation: how far a value typically lies from its mean."],
  [
    /^standard error$/,
    "The noise that simulation leaves. The model's true figure lies within two standard errors about 19 times in 20. It says nothing of whether the model is right.",
  ],
  [/\bPDs?\b/, "PD: the probability of default."],
  [/\bLGD\b/, "LGD, loss given default: the share of the exposure that a default loses."],
  [/^Draws$/, "Draws: the simulated outcomes. Four times as many halve the standard errors."],
  [/^Asset correlation/, "How far two borrowers' fortunes move together. More fattens the tail."],
  [/^Inner noise/, "The part of the spread that comes from simulation, not from the estimates."],

  // Capital and concentration
  [/\bCET1\b/, "CET1, common equity tier 1: the capital that takes losses first."],
  [/^Risk-weighted assets/, "Assets weighted by their risk. The CET1 ratio is capital over them."],
  [/^Leverage ratio/, "Leverage ratio: capital over total assets."],
  [/^Pre-provision income/, "A year's income before credit losses."],
  [/\b[Bb]reach\b|the hurdle\b/, "A breach is a capital ratio below the hurdle at any time."],
  [/^Expected low/, "The capital ratio's lowest point, if losses are as expected."],
  [/^Tail low|^Its low point/, "The capital ratio's lowest point, if losses are as bad as VaR."],
  [
    /^Tail shortfall|^Their shortfalls/,
    "The capital that would keep a bank at its hurdle if losses are as bad as VaR.",
  ],
  [
    /\bHHI\b/,
    "Herfindahl index: the sum of the squared shares of exposure. One over it is the number of equal parts that would be as concentrated.",
  ],
  [/^Name add-on/, "What large borrowers add to the tail, over a book of very small loans."],
  [/^Sector add-on/, "What separate sectors add to the tail, or take off it, against one factor."],
  [/\bIRB\b/, "IRB: Basel's formula for capital from a loan's PD, LGD and maturity."],
  [/\b[Rr]isk weight\b/, "Risk weight: 12.5 times IRB capital, over the exposure."],

  // Estimates and tests
  [
    /^Standard error$|^Its standard error$/,
    "How far the figure may be off by chance. The truth lies within two of them about 19 times in 20.",
  ],
  [
    /^p\b|[ ,]p$/,
    "p: the chance of a result at least this far out if there were no effect, or if the hypothesis held. Under 0.05 is usually taken to speak against that.",
  ],
  [/, z$/, "z: the estimate over its standard error. Beyond ±2 is seldom chance."],
  [/^R²/, "R²: the share of the variation that the equation explains."],
  [/^Residual deviation/, "The typical size of what the equation leaves unexplained."],
  [/^Persistence/, "The share of a shock that is left one period later."],
  [/^Serial correlation/, "Whether one period's error foretells the next's. It should not."],
  [/^Log-likelihood/, "How probable the model makes the data. On the same data, higher is better."],
  [
    /\b(AIC|BIC)\b/,
    "An information criterion: the misfit plus a penalty for size. Lower is better.",
  ],
  [/^LR\b/, "LR, likelihood ratio: how much worse a restricted model fits."],
  [/^Degrees of freedom/, "The number of restrictions that are tested."],
  [/^Modulus/, "A root's size. Under 1 its shocks die out, and above 1 they grow."],
  [/^Long-run relations/, "Combinations of the levels that the variables are drawn back to."],
  [/\bVAR\b/, "VAR, vector autoregression: each variable is explained by the past of all."],
  [/^Skewness/, "Above 0, the long tail is upward. A normal law has 0."],
  [/^Kurtosis/, "How heavy the tails are."],
  [/^Kupiec/, "Kupiec's test: whether a percentile is exceeded as often as it should be."],
  [/^Power\b/, "Power: the chance that the test rejects a wrong model."],
  [/^ρ\b|of ρ\b/, "ρ: the correlation of what the two equations leave unexplained."],
  [/^Loan-periods/, "Each loan counts once for every period in which it could default."],

  // Forecasts and scores
  [
    /\bAUC\b/,
    "AUC: the chance that the model ranks a case with the event above one without. 0.5 is a coin toss, and 1 is perfect.",
  ],
  [/^Brier/, "Brier score: the mean squared error of the probabilities. Lower is better."],
  [
    /^Log score/,
    "Minus the mean logarithm of the probability given to what came. Lower is better.",
  ],
  [/^Hits\b/, "A hit is a decision that the forecast held to be the likeliest."],
  [/^Barrier/, "The debt below which a firm's assets mean default."],
  [/^Distance to default/, "By how many standard deviations a firm's assets exceed its barrier."],
];

/** Empty if the label has no term. */
export function explanationOf(label: string): string {
  return TERMS.flatMap(([term, meaning]) => (term.test(label) ? [meaning] : [])).join(" ");
}
