test_that("it has the exponent functions of the models within it", {
  z <- rbind(c(0.6, 1.7, 3), c(2, Inf, 0.1))
  expect_same <- function(alpha, rho, other) {
    expect_equal(
      exponent_function(z, model_scaled_dirichlet(alpha, rho)), exponent_function(z, other),
      tolerance = 1e-8
    )
  }
  expect_same(c(0.01, 2, 500), 1, model_dirichlet(c(0.01, 2, 500)))
  for (dep in c(0.002, 0.4, 0.999)) expect_same(rep(1, 3), -dep, model_logistic(dep, 3))
  for (dep in c(0.02, 3, 500)) expect_same(rep(1, 3), 1 / dep, model_neg_logistic(dep, 3))
})

test_that("a negative power has the law of its definition", {
  set.seed(251)
  alpha <- c(0.8, 1, 5)
  y <- vapply(alpha, function(a) rgamma(2e5, a)^-0.3 * gamma(a) / gamma(a - 0.3), numeric(2e5))
  model <- model_scaled_dirichlet(alpha, -0.3)
  expect_noise(spectral_scores(rmaxima(2e4, model), y))
  expect_noise(mean_score(largest(y), extremal_coef(model, pairwise = FALSE)))
  expect_noise(mean_score(largest(y[, -2]), extremal_coef(model)[1, 3]))
  expect_signal(spectral_scores(rmaxima(2e4, update(model, rho = -0.4)), y))
})

test_that("a power without a finite mean is refused", {
  expect_refusal(model_scaled_dirichlet(c(0.5, 2), -0.5), "above -min\\(alpha\\) = -0.5")
  expect_refusal(model_scaled_dirichlet(1:2, 0), "away from 0")
})
