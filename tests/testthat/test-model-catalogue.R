test_catalogue("follows its definition, with N proposals on average", function(case) {
  n <- affordable(case, 2e4)
  y <- case$spectral(1e5)
  sample <- simulate(case$model, n, sites = case$sites)
  expect_noise(spectral_scores(sample$values, y))
  expect_noise(mean_score(sample$cost$proposals, ncol(y)))
  expect_signal(mean_score(sample$cost$proposals, 1.1 * ncol(y)))
  expect_signal(spectral_scores(rmaxima(n, case$wrong, case$sites), y))
})

test_catalogue("has the same law by default, and unscreened in reverse", function(case) {
  y <- case$spectral(1e5)
  plain <- method_extremal(rev(seq_len(ncol(y))), screen = FALSE)
  n <- affordable(case, 1e4)
  expect_noise(spectral_scores(rmaxima(n, case$model, case$sites), y))
  expect_noise(spectral_scores(rmaxima(n / 2, case$model, case$sites, plain), y))
  expect_signal(spectral_scores(rmaxima(n / 2, case$wrong, case$sites, plain), y))
})

test_catalogue("is reproducible, saved or not, and prints", function(case) {
  sampler <- unserialize(serialize(prepare_sampler(case$model, case$sites), NULL))
  expect_identical(
    seeded(rmaxima(40, sampler, threads = 1)), seeded(rmaxima(40, case$model, case$sites))
  )
  expect_identical(do.call(update, c(list(case$model), coef(case$model))), case$model)
  expect_output(print(case$model), "model")
})
