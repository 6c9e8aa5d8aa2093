test_that("simulated margins are transforms of one Frechet sample", {
  draw <- function(margins) {
    seeded(rmaxima(50, model_schlather(cor_powexp(2)), c(3, 1, 2), margins = margins))
  }
  z <- draw("frechet")
  expect_identical(draw("native"), z)
  expect_equal(draw("gumbel"), log(z))
  expect_equal(draw("uniform"), exp(-1 / z))
  expect_equal(
    draw(margins_gev(1:3, 2, c(-0.5, 0, 0.25))),
    cbind(1 - 4 * (z[, 1]^-0.5 - 1), 2 + 2 * log(z[, 2]), 3 + 8 * (z[, 3]^0.25 - 1))
  )
})

test_that("the conversions undo each other, and keep names and gaps", {
  set.seed(141)
  z <- matrix(1 / rexp(60), 20, dimnames = list(NULL, c("a", "b", "c")))
  z[2, 2] <- NA
  gevs <- replicate(20, margins_gev(rnorm(3), rexp(1), rnorm(3) * 10^-sample(12, 3)), FALSE)
  for (margins in c(list("frechet", "gumbel", "uniform"), gevs)) {
    expect_equal(to_frechet(from_frechet(z, margins), margins), z)
  }
  expect_equal(from_frechet(as.data.frame(z), "gumbel"), log(z))
})

test_that("a vector is a series, or one replicate if the margins differ by site", {
  expect_equal(from_frechet(c(a = 1, b = 1), margins_gev(1:2, 1, 0.1)), c(a = 1, b = 2))
  expect_equal(to_frechet(0:2, "gumbel"), exp(0:2))
})

test_that("the ends of the support map to 0 and Inf", {
  expect_identical(from_frechet(c(0, Inf), margins_gev(0, 1, -0.5)), c(-Inf, 2))
  expect_identical(to_frechet(c(-Inf, 2), margins_gev(0, 1, -0.5)), c(0, Inf))
  expect_identical(to_frechet(0:1, "uniform"), c(0, Inf))
})

test_that("ranks handle ties and gaps column by column", {
  x <- cbind(c(3, 1, NA, 3), 1:4)
  expect_equal(to_frechet(x, "rank"), -1 / log(cbind(c(2.5, 1, NA, 2.5) / 4, 1:4 / 5)))
})

test_that("bad margins and data are refused", {
  expect_refusal(margins_gev(0, -1, 0), "`scale`")
  expect_refusal(margins_gev(1:2, 1:3, 0), "lengths 2, 3 and 1")
  expect_refusal(from_frechet(diag(3), margins_gev(1:2, 1, 0)), "2 sites, but there are 3")
  expect_refusal(from_frechet(-1, "gumbel"), "outside the support")
  expect_refusal(from_frechet(1, "rank"), "`margins` must be")
  expect_refusal(to_frechet(cbind(1, 3), margins_gev(0, 1, -0.5)), "3 at \\[1, 2\\]")
  expect_refusal(to_frechet(2, "uniform"), "outside the support")
  expect_refusal(to_frechet("1", "rank"), "`x` must be")
  expect_refusal(to_frechet(1), "`margins` is missing")
})

test_that("margins print their span", {
  expect_output(print(margins_gev(1:3, 2, 0)), "3 sites: loc = 1 to 3, scale = 2")
})

test_that("margins that change by row serve wherever margins do", {
  model <- model_brown_resnick(vario_power(2))
  loc <- outer(10 * 1:300, 1:3, "+")
  margins <- margins_gev(loc, 1:3, cbind(rep(0, 300)))
  shifted <- function(gumbel) loc + gumbel * rep(1:3, each = 300)
  draw <- function(...) seeded(rmaxima(300, model, 1:3, ...))
  x <- draw(margins = margins)
  expect_equal(x, shifted(draw(margins = "gumbel")))
  expect_equal(draw(margins = margins, reduce = rowSums), rowSums(x))
  expect_equal(to_frechet(x, margins), draw())
  expect_equal(from_frechet(draw(), margins), x)
  table <- function(margins) {
    seeded(
      simulate_table(model, data.frame(range = 1:2), 1:3, 300, margins = margins)
    )$values[, , 2]
  }
  expect_equal(table(margins), shifted(table("gumbel")))
  given <- function(values, margins) {
    seeded(rmaxima_given(300, model, 1:3, values, margins = margins))
  }
  expect_equal(
    given(cbind(loc[, 1], NA, NA), margins), shifted(given(cbind(0 * loc[, 1], NA, NA), "gumbel"))
  )
  expect_equal(
    as.data.frame(margins)[302, ],
    data.frame(site = 2, replicate = 2, loc = 22, scale = 2, shape = 0), ignore_attr = TRUE
  )
  expect_refusal(rmaxima(5, model, 1:3, margins = margins), "change over 300 rows")
})

test_that("a matrix with an entry per site is still a map of them, and NA is missing", {
  expect_equal(from_frechet(t(rep(1, 6)), margins_gev(matrix(1:6, 2), 1, 0)), t(1:6))
  expect_equal(from_frechet(matrix(1, 2, 3), margins_gev(cbind(1:3), 1, 0)), rbind(1:3, 1:3))
  expect_identical(is.na(from_frechet(c(1, 1), margins_gev(c(1, NA), 1, 0))), c(FALSE, TRUE))
})

test_that("a level beyond an end point has a probability of 0 or 1", {
  model <- model_logistic(0.5, 2)
  chance <- function(q, shape) pmaxima(q, model, margins = margins_gev(0, 1, shape))
  expect_equal(chance(rbind(c(3, 3), c(3, 0), c(Inf, 0)), -0.5), c(1, exp(-1), exp(-1)))
  expect_equal(chance(c(-3, 1), 0.5), 0)
  expect_equal(chance(c(0, 0), 0.2), exp(-sqrt(2)))
  rising <- margins_gev(cbind(0:2, 0:2), 1, 0)
  expect_equal(pmaxima(c(0, 0), model, margins = rising), exp(-sqrt(2) * exp(0:2)))
})
