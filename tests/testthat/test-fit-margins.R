stations <- seeded(data.frame(
  lon = runif(12, 5, 5.5), lat = runif(12, 52, 52.3), side = rep(c("coast", "land"), 6)
))
truth <- margins_gev(
  300 + 4 * stations$lon - 6 * stations$lat, exp(1 + 0.3 * (stations$side == "land")), -0.15
)
x <- seeded(rmaxima(200, model_brown_resnick(vario_power(0.3)), stations[1:2], margins = truth))
x[1:20, 3] <- NA

test_that("the fit finds the truth, and the same optimum with raw or centred covariates", {
  fit <- fit_margins(x, stations, loc = ~ lon + lat, scale = ~side)
  scores <- function(truth) (coef(fit) - truth) / sqrt(diag(vcov(fit)))
  expect_noise(scores(c(300, 4, -6, 1, 0.3, -0.15)))
  expect_signal(scores(c(300, 4, -6, 1, 0, -0.15)))
  expect_true(fit$convergence$converged)
  centred <- fit_margins(x, stations, ~ scale(lon) + scale(lat), ~side)
  expect_equal(logLik(centred), logLik(fit), tolerance = 1e-4)
  expect_equal(predict(centred, stations[2, ])$loc, predict(fit)$loc[2], tolerance = 1e-5)
  expect_output(print(summary(fit)), "log_scale.sideland")
})

test_that("one series agrees with evd, in any units", {
  skip_if_not_installed("evd")
  theirs <- evd::fgev(x[, 1])
  expect_equal(c(logLik(fit_margins(x[, 1]))), -deviance(theirs) / 2, tolerance = 1e-7)
  expect_equal(coef(fit_margins(1e6 * x[, 1]))[[3]], theirs$estimate[["shape"]], tolerance = 5e-3)
})

test_that("bad data and formulas are refused", {
  expect_refusal(fit_margins(t(x), stations), "Transpose")
  expect_refusal(fit_margins(x, stations, ~height), "formula for `loc` fails")
  expect_refusal(fit_margins(x, stations, ~ lon + I(2 * lon)), "collinear")
  expect_refusal(fit_margins(x, stations, y ~ lon), "one-sided")
  expect_refusal(fit_margins(x, transform(stations, lon = NA_real_), ~lon), "finite value")
  expect_refusal(fit_margins(rep(1, 9)), "not all equal")
})
