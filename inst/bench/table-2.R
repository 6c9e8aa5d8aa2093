# The cell d = 20, r = 3, eta = 1.5 of Table 2 in Beranger, Stephenson and Sisson (2021): root mean
# square errors of full-likelihood fits to 50 replicates, with their Type I numbers of points.
source(system.file("bench", "common.R", package = "maxsim"))

correlation <- cor_powexp(3, 1.5)
truths <- list(
  "extremal-t" = model_extremal_t(correlation, 1),
  "skew-t" = model_extremal_skew_t(correlation, 1, slant_linear(c(0, 5, 5)))
)
published <- list(c(0.164, 0.036), c(0.238, 0.046))
for (k in 1:2) {
  truth <- truths[[k]]
  start <- update(truth, range = 1, smooth = 1)
  if (k == 2) start <- update(start, slant = slant_linear(c(0, 0, 0)))
  fixed <- intersect(c("df", "slant0"), names(coef(truth)))
  fits <- repeat_study(50, function() {
    sites <- 10 * scattered(20) - 5
    data <- simulate(truth, 50, sites = sites)
    suppressWarnings(
      fit_maxima(data$values, start, sites, data$hits, fixed = fixed, points = c(50, 500))
    )
  })
  errors <- sapply(fits, function(fit) coef(fit)[1:2] - coef(truth)[1:2])
  report(paste(names(truths)[k], "RMSE"), sqrt(rowMeans(errors^2)))
  report("  published", stats::setNames(published[[k]], rownames(errors)))
  standard_errors <- sapply(fits, function(fit) sqrt(diag(vcov(fit)))[1:2])
  report("  median standard error", apply(standard_errors, 1, median, na.rm = TRUE))
  outcomes <- lapply(fits, `[[`, "convergence")
  report("  shares",
    converged = mean(sapply(outcomes, `[[`, "converged")),
    boundary = mean(lengths(lapply(outcomes, `[[`, "boundary")) > 0)
  )
  if (k == 2) {
    turns <- sapply(
      fits, function(fit) atan2(coef(fit)[["slant2"]], coef(fit)[["slant1"]]) - pi / 4
    )
    report("  direction of the slant, degrees", rmse = 180 / pi * sqrt(mean(turns^2)))
  }
}
