model <- model_brown_resnick(vario_power(1))
sites <- c(a = 0, b = 1, c = 3, d = 1.5)

test_that("each row has the law of its own parameters", {
  set.seed(1)
  rows <- data.frame(range = c(0.5, 4, 2), smooth = c(1, 1.8, 0.5), nugget = c(0, 0, 0.4))
  values <- simulate_table(model, rows, sites, 2e4)$values
  expect_identical(dimnames(values), list(NULL, names(sites), NULL))
  theta <- function(i) with(rows[i, ], theta_brown_resnick(nugget + (lags(sites) / range)^smooth))
  for (i in 1:3) {
    expect_noise(c(margin_scores(values[, , i]), pair_scores(values[, , i], theta(i))))
    expect_signal(pair_scores(values[, , i], theta(i %% 3 + 1)))
  }
  rows <- data.frame(df = c(1, 6), nugget = c(0.3, 0))
  values <- simulate_table(model_extremal_t(cor_powexp(2), 3), rows, sites, 2e4)$values
  theta <- function(i) theta_t((1 - rows$nugget[i]) * exp(-lags(sites) / 2), rows$df[i])
  for (i in 1:2) {
    expect_noise(pair_scores(values[, , i], theta(i)))
    expect_signal(pair_scores(values[, , i], theta(3 - i)))
  }
})

test_that("models that share no set-up between rows work too", {
  set.seed(2)
  values <- simulate_table(model_logistic(0.5, 2), data.frame(dep = c(0.2, 0.9)), n = 2e4)$values
  theta <- function(dep) matrix(2^dep, 2, 2)
  expect_noise(c(pair_scores(values[, , 1], theta(0.2)), pair_scores(values[, , 2], theta(0.9))))
  expect_signal(pair_scores(values[, , 1], theta(0.3)))
})

test_that("statistics summarise the same values, on any threads, and rows are independent", {
  rows <- data.frame(range = rep(2, 70))
  table <- function(...) seeded(simulate_table(model, rows, sites, 5, margins = "gumbel", ...))
  values <- table(threads = 1)$values
  statistics <- table(colMeans, threads = 2)$statistics
  expect_identical(statistics, t(apply(values, 3, colMeans)))
  expect_identical(anyDuplicated(c(values)), 0L)
})

test_that("a bad row is reported by number before any work", {
  table <- function(rows, statistic = function(x) stop("too soon")) {
    simulate_table(model, rows, sites, 2, statistic)
  }
  expect_refusal(
    table(data.frame(smooth = c(rep(1, 40), 2.5, 1))), "Row 41 of `parameters`: `smooth`"
  )
  expect_refusal(table(data.frame(range = c(1, NA))), "Row 2")
  expect_refusal(table(data.frame(rnage = 1)), "cannot set `rnage`")
  expect_refusal(table(data.frame(range = numeric())), "at least one row")
  expect_refusal(table(data.frame(range = 1)), "Row 1.*`statistic` failed: too soon")
  expect_refusal(table(data.frame(range = 1), function(x) "a"), "numeric vector")
  expect_refusal(seeded(table(data.frame(range = 1:30), function(x) c(0, x[x > 1]))), "as many")
  expect_refusal(simulate_table(model, data.frame(range = 1:100), sites, 1e8), "`statistic`")
})
