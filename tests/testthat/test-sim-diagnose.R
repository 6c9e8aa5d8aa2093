test_that("exact samples pass, and wrong margins or dependence do not", {
  set.seed(421)
  models <- list(
    model_brown_resnick(vario_power(8)), model_scale_mixture(cor_powexp(8), 1, 1)
  )
  for (model in models) {
    sample <- simulate(model, 6000, sites = 1:30, margins = "native")
    expect_true(all(diagnose(sample)$p_value > 1e-3))
    wrong <- diagnose(sample, update(model, range = 3))
    expect_true(wrong$p_value[["pairs"]] < 1e-6 && wrong$p_value[["margins"]] > 1e-3)
    z <- to_frechet(sample, model)
    z[1:100, 1] <- NA
    expect_lt(diagnose(1.2 * z, model, 1:30)$p_value[["margins"]], 1e-6)
  }
  expect_output(print(wrong), "Margins at 30 sites agree.*DIFFER")
  withr::local_pdf(NULL)
  expect_silent(plot(wrong))
  expect_silent(plot(diagnose(simulate(model, 20, sites = 0))))
})

test_that("too little data is refused", {
  expect_refusal(diagnose(matrix(1, 3, 2), model_logistic(1, 2)), "at least 10")
  expect_refusal(diagnose(matrix(1, 30, 2)), "`model` must be")
})

test_that("the p-values are those of the exact tests of a mean, and of the shape", {
  model <- model_logistic(0.5, 2)
  both_sides <- function(total, n) 2 * min(pgamma(total, n), pgamma(total, n, lower.tail = FALSE))
  # One low value moves the mean of 1 / Z alone, and a uniform 1 / Z has the right mean.
  arrivals <- cbind(c(qexp(ppoints(99)), 30), 2 * ppoints(100))
  found <- diagnose(1 / arrivals, model)
  expected <- 2 * c(both_sides(sum(arrivals[, 1]), 100), ks.test(arrivals[, 2], "pexp")$p.value)
  expect_equal(found$margins$p_value, expected)
  expect_equal(found$p_value[["margins"]], 2 * min(expected))
  least <- pmin(arrivals[, 1], arrivals[, 2])
  expect_equal(found$pairs$estimate, 1 / mean(least))
  expect_equal(found$pairs$p_value, both_sides(sqrt(2) * sum(least), 100))
})
