sites <- seeded(5 * random_sites(7))

fit_scores <- function(fit, truth) {
  (coef(fit) - coef(truth)[names(coef(fit))]) / sqrt(diag(vcov(fit)))
}

test_that("fits recover the truth in every family", {
  set.seed(511)
  cases <- list(
    list(model_brown_resnick(vario_power(3, 1.2)), list(range = 1, smooth = 2)),
    list(
      model_geometric_gaussian(cor_matern(3), 2), list(range = 0.7),
      fixed = c("smooth", "variance")
    ),
    list(model_extremal_t(cor_powexp(4), 2), list(range = 20, df = 1), fixed = "smooth"),
    list(model_smith(rbind(c(3, 1), c(1, 2))), list(sigma = diag(2) / 2)),
    list(model_logistic(0.4, 7), list(dep = 0.9))
  )
  for (case in cases) {
    x <- rmaxima(300, case[[1]], sites)
    fit <- fit_maxima(x, do.call(update, c(case[1], case[[2]])), sites, fixed = case$fixed)
    expect_true(fit$convergence$converged)
    expect_noise(fit_scores(fit, case[[1]]))
    expect_signal(fit_scores(fit, do.call(update, c(case[1], case[[2]]))))
    expect_equal(c(logLik(fit)), loglik_maxima(x, fit$model, sites))
  }
})

test_that("standard errors match the spread between data sets", {
  set.seed(512)
  truth <- model_brown_resnick(vario_power(3))
  for (with_hits in c(FALSE, TRUE)) {
    scores <- replicate(100, {
      at <- if (with_hits) sites[1:3, ] else sites
      sample <- simulate(truth, 100, sites = at)
      fit <- fit_maxima(sample$values, truth, at, if (with_hits) sample$hits, fixed = "smooth")
      fit_scores(fit, truth)
    })
    expect_equal(sd(scores), 1, tolerance = 0.3)
  }
})

test_that("a full skew-t fit works, is tested against its special case, and simulates", {
  set.seed(513)
  truth <- model_extremal_skew_t(cor_powexp(4), 1, slant_linear(c(0, 0.8, -0.8)))
  sample <- simulate(truth, 150, sites = sites)
  fit <- function(model, fixed) {
    fit_maxima(sample$values, model, sites, sample$hits, fixed = fixed, points = c(64, 64))
  }
  skew <- fit(update(truth, slant1 = 0.2, slant2 = 0), c("df", "smooth", "slant0"))
  plain <- fit(model_schlather(cor_powexp(2)), "smooth")
  expect_named(coef(skew), c("range", "slant1", "slant2"))
  # The size of a slant is poorly determined, so the likelihood ratio judges it, not the Hessian.
  ratio <- function(model) {
    2 * (logLik(skew) - loglik_maxima(sample$values, model, sites, sample$hits))
  }
  expect_lt(ratio(truth), qchisq(1 - 1e-5, 3))
  expect_gt(ratio(update(truth, slant1 = -0.8)), qchisq(1 - 1e-5, 3))
  expect_lt(anova(skew, plain)[2, "Pr(>Chisq)"], 1e-4)
  expect_equal(AIC(skew), 6 - 2 * c(logLik(skew)))
  expect_identical(dim(confint(skew)), c(3L, 2L))
  expect_identical(dim(simulate(skew, 2)$values), c(2L, 7L))
  expect_identical(skew$model$knots$coordinates, sites)
  expect_output(print(summary(skew)), "full likelihood with hitting scenarios.*Converged")
  withr::local_pdf(NULL)
  expect_silent(plot(skew))
})

test_that("a max-id model can be fitted by pairs", {
  truth <- model_scale_mixture(cor_powexp(2), 1, 1)
  x <- seeded(rmaxima(60, truth, 1:3))
  fit <- fit_maxima(x, update(truth, range = 1), 1:3, fixed = c("smooth", "alpha", "beta"))
  expect_noise(fit_scores(fit, truth))
})

test_that("a fit that has not converged says so", {
  x <- seeded(rmaxima(100, model_brown_resnick(vario_power(3)), sites))
  start <- model_brown_resnick(vario_power(1e-2, 0.2))
  expect_warning(fit <- fit_maxima(x, start, sites, iterations = 1), "did not converge")
  expect_output(print(fit), "NOT CONVERGED")
  redundant <- model_brown_resnick(vario_power(3))
  expect_warning(fit_maxima(x[, 1:2], redundant, c(0, 1e9)), "did not converge")
})

test_that("bad fits and tests are refused", {
  model <- model_brown_resnick(vario_power(3))
  x <- seeded(rmaxima(50, model, sites))
  expect_refusal(fit_maxima(x, model, sites, fixed = "df"), "`fixed` must be names among")
  expect_refusal(fit_maxima(x, model, sites, fixed = c("range", "smooth")), "no free parameter")
  fit <- fit_maxima(x, model, sites)
  expect_refusal(anova(fit, fit), "needs full likelihoods")
})

test_that("models plot against distance, and against level", {
  withr::local_pdf(NULL)
  for (case in catalogue()) expect_silent(seeded(plot(case$model, sites = case$sites)))
  expect_silent(plot(model_smith(diag(2))))
  expect_silent(plot(model_location_mixture(cor_powexp(1), 1, 2, 1), distances = 0:3))
})
