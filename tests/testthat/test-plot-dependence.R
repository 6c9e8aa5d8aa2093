test_that("models plot against distance, and against level", {
  withr::local_pdf(NULL)
  for (case in catalogue()) expect_silent(seeded(plot(case$model, sites = case$sites)))
  expect_silent(plot(model_smith(diag(2))))
  expect_silent(plot(model_location_mixture(cor_powexp(1), 1, 2, 1), distances = 0:3))
})
