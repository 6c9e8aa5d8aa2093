# The short cuts for pairs, against the general route and against differences.
sites <- rbind(c(0, 0), c(0.05, 0.02), c(0.7, 0.8), c(3, 1))
models <- list(
  model_brown_resnick(vario_power(1.2, 1.3)), model_geometric_gaussian(cor_cauchy(1, 1, 0.1), 2),
  model_schlather(cor_bessel(0.4, 0)), model_extremal_t(cor_powexp(2), 0.3),
  model_extremal_t(cor_matern(20, 0.7), 300), model_scale_mixture(cor_powexp(2), 3, 0.5),
  model_scale_mixture(cor_powexp(2, 1.5), 0.4, 0, 1),
  model_location_mixture(cor_powexp(2), 1, 0.6, 1.4),
  model_location_mixture(cor_powexp(2), 0.5, 2.5, 0.3, 1),
  model_extremal_skew_t(cor_powexp(2), 2, c(1, -1, 2, 0))
)
x <- seeded(rbind(rmaxima(5, models[[1]], sites), c(0.15, 40, NA, 3e3)))

pair_likelihood <- function(model, hits = NULL) {
  settings <- list(order = 2, max_distance = Inf, tolerance = 0, weights = function(h) 1 + h)
  new_likelihood(check_observations(x, model, sites, hits), model, settings, new_control(2, FALSE))
}

test_that("each short cut gives the density of the general route", {
  for (model in models) {
    for (hits in list(NULL, matrix(c(1, 1, 2, 1), 6, 4, byrow = TRUE))) {
      likelihood <- pair_likelihood(model, hits)
      likelihood$weights[] <- 1
      general <- evaluate_tuples(likelihood, model)$terms
      expect_lt(max(abs(evaluate_likelihood(likelihood, model)$terms - general)), 1e-6)
    }
  }
})

test_that("scores and slopes are the derivatives of the terms", {
  for (model in models) {
    likelihood <- pair_likelihood(model)
    terms <- function(model, log_z = likelihood$log_z) {
      evaluate_likelihood(replace(likelihood, "log_z", list(log_z)), model)$terms
    }
    values <- coef(model)[coef(model) > 0]
    moved <- function(name, by) do.call(update, c(list(model), values[name] * (1 + by)))
    found <- evaluate_likelihood(likelihood, model, lapply(names(values), moved, 1e-6), TRUE)
    scores <- sapply(
      names(values), function(name) terms(moved(name, 1e-4)) - terms(moved(name, -1e-4))
    )
    expect_equal(found$changes / 1e-6, unname(scores) / 2e-4, tolerance = 1e-4)
    slopes <- sapply(1:4, function(j) {
      step <- 1e-4 * (col(x) == j)
      terms(model, likelihood$log_z + step) - terms(model, likelihood$log_z - step)
    })
    expect_equal(found$slopes, slopes / 2e-4, tolerance = 1e-4)
  }
})
