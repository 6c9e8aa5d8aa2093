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
