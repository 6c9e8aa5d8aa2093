# Under any norm, the normalised functions are those of the spectral process weighted by their norm.
weighted_scores <- function(q, y, norm) {
  weight <- norm(y)
  shape <- function(x) cbind(x[, 1:2], largest(x), x[, 1] * x[, 3]^0.5)
  expected <- shape(y[weight > 0, ] / weight[weight > 0])
  weight <- weight[weight > 0] / sum(weight)
  vapply(seq_len(ncol(expected)), function(j) {
    # Bounded, so that the scores are close to normal.
    reference <- atan(expected[, j])
    centre <- sum(weight * reference)
    mean_score(atan(shape(q)[, j]), centre, sqrt(sum(weight^2 * (reference - centre)^2)) + 1e-9)
  }, 0)
}

test_catalogue("has the right spectral functions under each norm", function(case) {
  y <- case$spectral(1e5)
  n <- affordable(case, 1e4)
  norms <- list(list("sum", rowSums), list("sup", largest), list(2, function(x) x[, 2]))
  for (norm in norms) {
    q <- rspectral(n, case$model, case$sites, norm[[1]])
    expect_equal(norm[[2]](q), rep(1, n))
    expect_noise(weighted_scores(q, y, norm[[2]]))
  }
  expect_signal(weighted_scores(rspectral(n, case$wrong, case$sites), y, rowSums))
})

test_that("Pareto processes have a standard Pareto risk, independent of the right shape", {
  set.seed(231)
  sites <- c(0, 1, 0.4, 1, 0.7)
  model <- model_brown_resnick(vario_power(2))
  y <- log_gaussian_functions(1e5, lags(sites) / 2)
  risks <- list(
    list("sum", rowSums), list("mean", rowMeans), list("max", largest),
    list("min", function(x) -largest(-x)), list(3, function(x) x[, 3])
  )
  for (risk in risks) {
    x <- rpareto_process(1e4, model, sites, risk[[1]])
    size <- risk[[2]](x)
    expect_gt(ks.test(1 / size, "punif")$p.value, 1e-4)
    expect_noise(weighted_scores(x / size, y, risk[[2]]))
    expect_noise(100 * cor(1 / size, x[, 1] > x[, 2]))
    other <- rpareto_process(1e4, update(model, range = 1), sites, risk[[1]])
    expect_signal(weighted_scores(other / risk[[2]](other), y, risk[[2]]))
  }
})

test_that("a hopeless rejection rate is an error", {
  expect_refusal(rpareto_process(5, model_logistic(1, 3), risk = "min"), "rate too low")
  expect_refusal(
    rpareto_process(5, model_brown_resnick(vario_power(0.01)), 1:9, "min"), "rate too low"
  )
})

test_that("bad norms and risks are refused", {
  model <- model_logistic(0.5, 3)
  expect_refusal(rspectral(1, model, norm = "max"), "`norm` must be \"sum\", \"sup\" or a site")
  expect_refusal(rspectral(1, model, norm = 4), "`norm`.*from 1 to 3")
  expect_refusal(rpareto_process(1, model, risk = 0), "`risk`")
})
