# Likelihoods and fits, on simulated data of the size of the Melbourne study in Beranger, Stephenson
# and Sisson (2021): 50 years at 90 sites. With the argument "alone", the peers are left out.
source(system.file("bench", "common.R", package = "maxsim"))
alone <- identical(commandArgs(TRUE), "alone")

sites <- as.matrix(expand.grid(0.131 * (1:9 - 5), 0.166 * (1:10 - 5.5)))
model <- model_extremal_t(cor_powexp(8.175, 1.254), df = 5)
data <- simulate(model, 50, sites = sites)
time <- seconds(values <- replicate(10, loglik_maxima(data$values, model, sites, data$hits))) / 10
report("full likelihood, one thread", seconds = time, sd = sd(values))

if (!alone && installed("ExtremalDep")) {
  # With no iterations allowed, its fit evaluates the likelihood once, at the start.
  peer <- seconds(ExtremalDep::fExtDepSpat(data$values, "ET", sites, data$hits,
    jw = 90, DoF = 5, par0 = c(8.175, 1.254), parallel = FALSE, method = "SANN", sandwich = FALSE,
    args1 = list(Nmax = 50L, Nmin = 5L, eps = 0.001, logeps = FALSE),
    args2 = list(Nmax = 500L, Nmin = 50L, eps = 0.001, logeps = TRUE), control = list(maxit = 0)
  ))
  report("ExtremalDep", seconds = peer, ratio = peer / time)
}

truth <- model_extremal_skew_t(cor_powexp(8.554, 1.303), 5, slant_linear(c(-0.01, -0.281, 0.22)))
data <- simulate(truth, 50, sites = sites)
start <- update(truth, range = 5, smooth = 1, slant = slant_linear(c(0, -0.1, 0.1)))
time <- seconds(fit <- fit_maxima(data$values, start, sites, data$hits, fixed = "df", threads = 2))
report("skew-t fit, two threads", seconds = time, coef(fit), converged = fit$convergence$converged)
