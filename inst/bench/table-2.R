# The cell d = 20, r = 3, eta = 1.5 of Table 2 in Beranger, Stephenson and Sisson (2021): root mean
# square errors of full-likelihood fits to 50 replicates, with their Type I numbers of points.
# The likelihood is flat in the size of so strong a slant. The slant starts at the truth, so its
# errors show only how little it moved: read its standard errors instead.
source(system.file("bench", "common.R", package = "maxsim"))
options(maxsim.threads = 2L)

correlation <- cor_powexp(3, 1.5)
truths <- list(
  "extremal-t" = model_extremal_t(correlation, 1),
  "skew-t" = model_extremal_skew_t(correlation, 1, slant_linear(c(0, 5, 5)))
)
published <- list(c(0.164, 0.036), c(0.238, 0.046, 0.406, 0.395))
for (k in 1:2) {
  truth <- truths[[k]]
  start <- update(truth, range = 2, smooth = 1.2)
  fixed <- intersect(c("df", "slant0"), names(coef(truth)))
  fits <- replicate(50, simplify = FALSE, {
    sites <- 10 * scattered(20) - 5
    data <- simulate(truth, 50, sites = sites)
    suppressWarnings(
      fit_maxima(data$values, start, sites, data$hits, fixed = fixed, points = c(50, 500))
    )
  })
  errors <- sapply(fits, function(fit) coef(fit) - coef(truth)[names(coef(fit))])
  report(paste(names(truths)[k], "RMSE"), sqrt(rowMeans(errors^2)))
  report("  published", stats::setNames(published[[k]], rownames(errors)))
  standard_errors <- sapply(fits, function(fit) sqrt(diag(vcov(fit))))
  report("  median standard error", apply(standard_errors, 1, median, na.rm = TRUE))
  report("  median absolute error", apply(abs(errors), 1, median))
  report("  converged", share = mean(sapply(fits, function(fit) fit$convergence$converged)))
}
