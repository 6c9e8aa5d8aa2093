# The shortcuts of the screened algorithm, each against the long way.

test_that("an outline gives the maxima and hits of functions evaluated in full", {
  set.seed(1)
  withr::local_options(maxsim.field = "circulant")
  plane <- function(width, height) as.matrix(sites_grid(1:width / 90, 1:height / 90))
  disc <- plane(100, 100)
  disc <- disc[rowSums((disc - 0.55)^2) < 0.3 & runif(nrow(disc)) < 0.9, ]
  cases <- list(
    list(model_brown_resnick(vario_power(0.1)), plane(96, 96)),
    list(model_brown_resnick(vario_power(0.05, 0.4, nugget = 0.2)), plane(147, 35)),
    list(model_brown_resnick(vario_power(0.15, 1.8, anisotropy = c(2.5, 0.6))), plane(45, 131)),
    list(model_brown_resnick(vario_power(0.1, 1.3)), disc),
    list(model_extremal_t(cor_powexp(0.2), 3), plane(75, 67)),
    list(model_schlather(cor_matern(0.05, 1.5)), disc),
    list(model_scale_mixture(cor_powexp(0.2), 1, 1), plane(70, 90))
  )
  draw <- function(sampler) {
    seeded(run_sampler(sampler, 3L, "frechet", new_control(2, FALSE), with_hits = TRUE))
  }
  for (case in cases) {
    sampler <- prepare_sampler(case[[1]], case[[2]])
    outlined <- draw(sampler)
    sampler$algorithm$in_full <- TRUE
    expect_equal(outlined, draw(sampler), tolerance = 1e-12)
  }
})

test_that("sums by lag on a small grid give the maxima of sums from a table", {
  set.seed(2)
  grids <- list(
    as.matrix(sites_grid(1:16 / 16, 1:16 / 16)), as.matrix(sites_grid(1:3 / 9, 1:50 / 40)),
    as.matrix(sites_grid(1:37 / 30, 1:9 / 20))[-sample(333, 60), ]
  )
  models <- list(
    model_brown_resnick(vario_power(0.2, 1.3)),
    model_extremal_t(cor_powexp(0.5, nugget = 0.1), 3), model_scale_mixture(cor_powexp(0.5), 1, 1)
  )
  for (sites in grids) {
    for (model in models) {
      sampler <- prepare_sampler(model, sites)
      expect_null(sampler$setup$geometry$table)
      draw <- function(sampler) seeded(run_sampler(sampler, 20L, "frechet", new_control(1, FALSE)))
      by_lag <- draw(sampler)
      off_grid <- utils::modifyList(sampler$setup$geometry, list(lattice = NULL, cell = NULL))
      sampler$setup$geometry$table <- .Call(C_tabulate, list(geometry = off_grid, threads = 1L))
      expect_true(is.matrix(sampler$setup$geometry$table))
      expect_equal(by_lag, draw(sampler), tolerance = 1e-8)
    }
  }
})

test_that("screens that stop by what they have drawn leave the law as it is", {
  set.seed(3)
  sites <- random_sites(400)
  z <- rmaxima(2e4, model_brown_resnick(vario_power(0.3)), sites)
  expect_noise(c(margin_scores(z), pair_scores(z, theta_brown_resnick(lags(sites) / 0.3), 40)))
  expect_signal(pair_scores(z, theta_brown_resnick(lags(sites) / 0.45), 40))
  z <- rmaxima(1e4, model_extremal_t(cor_powexp(0.5), 2), sites)
  expect_noise(c(margin_scores(z), pair_scores(z, theta_t(exp(-lags(sites) / 0.5), 2), 40)))
  expect_signal(pair_scores(z, theta_t(exp(-lags(sites) / 1.2), 2), 40))
})
