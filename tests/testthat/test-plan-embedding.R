on_torus <- function(code) withr::with_options(list(maxsim.field = "circulant"), code)

holed <- as.matrix(sites_grid(1:7 / 7, 1:5 / 7))[-c(1, 2, 9, 18, 35), ]
square <- as.matrix(sites_grid(1:6 / 6, 1:6 / 6))
line <- cbind(1:30 / 30)

test_that("the transform agrees with R's", {
  set.seed(1)
  for (size in list(c(1, 1), c(2, 1), c(45, 1), c(8, 6), c(30, 25), c(64, 27), c(3, 100))) {
    x <- matrix(rnorm(prod(size)), size[1])
    expected <- fft(x)
    found <- .Call(C_fft, list(size = as.integer(size), x = c(x)))
    expect_equal(found, c(Re(expected), Im(expected)), tolerance = 1e-12)
  }
})

embedding_cases <- list(
  list(vario_power(0.8), square), list(vario_power(0.5, 1.9), holed),
  list(vario_power(0.5, 0.4, nugget = 0.2), line), list(vario_power(1, 2), square),
  list(vario_power(0.7, 1.4, anisotropy = c(2.5, 0.6)), holed), list(cor_powexp(0.1), square),
  list(cor_powexp(2), holed), list(cor_matern(0.2, 1.5, nugget = 0.1), square),
  list(cor_cauchy(0.2, 3), line), list(cor_powexp(0.3, 1.5, anisotropy = c(2, -1)), square)
)

test_that("the spectrum gives back the covariance at every lag, to rounding", {
  for (case in embedding_cases) {
    intrinsic <- inherits(case[[1]], "maxsim_variogram")
    model <- if (intrinsic) model_brown_resnick(case[[1]]) else model_schlather(case[[1]])
    geometry <- on_torus(prepare_sampler(model, case[[2]], method_extremal("given")))$setup$geometry
    torus <- geometry$embedding
    covariance <- Re(fft(matrix(torus$amplitude^2, torus$size[1])))
    index <- arrayInd(geometry$cell, geometry$lattice$size)
    lag <- function(d) c(outer(index[, d], index[, d], "-") %% torus$size[d] + 1)
    gamma <- covariance[1] - covariance[cbind(lag(1), lag(2))] +
      torus$slope^2 * lags(geometry$coordinates)^2 / 2
    expect_equal(gamma, core_variogram(case[[1]], case[[2]]), tolerance = 1e-10)
    if (!intrinsic) expect_equal(covariance[1], 1, tolerance = 1e-12)
  }
})

test_that("the fields drawn have the right increments", {
  set.seed(2)
  for (case in embedding_cases[1:5]) {
    gamma <- core_variogram(case[[1]], case[[2]])
    y <- on_torus(rspectral(1e4, model_brown_resnick(case[[1]]), case[[2]], norm = 3))
    w <- log(y) + rep(gamma[3, ], each = nrow(y))
    scores <- function(gamma) {
      vapply(c(2, 8, 17, 30), function(j) mean_score((w[, j] - w[, 1])^2 / 2, gamma[1, j]), 0)
    }
    expect_noise(scores(gamma))
    expect_signal(scores(1.15 * gamma))
    # One transform gives two fields, which must be independent.
    expect_noise(mean_score(w[-1, 30] * w[-nrow(w), 30], 0))
  }
})

test_that("maxima have the law of the dense source", {
  set.seed(3)
  models <- list(
    model_brown_resnick(vario_power(0.7, 1.4, anisotropy = c(2.5, 0.6))),
    model_extremal_t(cor_powexp(0.8), 2), model_geometric_gaussian(cor_matern(0.3, 1), 2),
    model_scale_mixture(cor_powexp(0.8), 1, 1)
  )
  for (model in models) {
    summaries <- function(z) {
      cbind(1 / largest(z), 1 / largest(z[, c(1, 7)]), -1 / largest(-z), 1 / z[, 9])
    }
    embedded <- summaries(on_torus(rmaxima(1e4, model, holed)))
    scores <- function(model) {
      gaps <- embedded - summaries(rmaxima(1e4, model, holed))
      apply(gaps, 2, mean_score, 0)
    }
    expect_noise(scores(model))
    expect_signal(scores(update(model, range = 1.5 * coef(model)[["range"]])))
  }
})

test_that("a large grid takes the embedding, with any threads, and screens well", {
  model <- model_brown_resnick(vario_power(0.8))
  sampler <- prepare_sampler(model, sites_grid(1:120 / 120, 1:110 / 120))
  expect_null(sampler$setup$geometry$factor)
  expect_lt(object.size(sampler), 5e6)
  sample <- simulate(sampler, 16, seed = 4, threads = 2)
  expect_identical(seeded(rmaxima(16, sampler, threads = 1), 4), sample$values)
  expect_lt(sum(sample$cost$fields), 2 * sum(sample$cost$extremal))
  steps <- mean(abs(apply(log(sample$values[, 1:120]), 1, diff)))
  expect_equal(steps, sqrt(4 / pi / 120 / 0.8), tolerance = 0.1)
})

test_that("the widest screens, on a million sites, leave few fields unused", {
  skip_on_cran()
  grid <- sites_grid(1:1000 / 1000, 1:1000 / 1000)
  sample <- simulate(model_brown_resnick(vario_power(0.8)), 2, seed = 5, sites = grid)
  expect_lt(sum(sample$cost$fields), 3 * sum(sample$cost$extremal))
  # Two Gumbel values differ by 2 log(theta) on average.
  steps <- mean(abs(diff(matrix(log(t(sample$values)), 1000))))
  expect_equal(steps, 2 * log(theta_brown_resnick(1 / 1000 / 0.8)), tolerance = 0.02)
})

test_that("without a valid embedding the dense factor serves, or the call is refused", {
  smooth <- model_schlather(cor_cauchy(50, 0.1))
  expect_refusal(on_torus(rmaxima(1, smooth, square)), "non-negative definite")
  expect_null(prepare_sampler(smooth, sites_grid(1:46, 1:45))$setup$geometry$embedding)
  expect_refusal(on_torus(rmaxima(1, smooth, seeded(random_sites(9)))), "does not apply")
  withr::local_options(maxsim.max_memory = 1e8)
  expect_refusal(rmaxima(1, smooth, sites_grid(1:100, 1:100)), "non-negative definite")
  withr::local_options(maxsim.field = "fast")
  expect_refusal(rmaxima(1, smooth, square), "maxsim.field")
})
