model <- model_brown_resnick(vario_power(2))

test_that("every form of the same sites gives the same sample", {
  frame <- expand.grid(x = 1:4, y = c(2, 4, 6))
  draw <- function(sites) seeded(rmaxima(5, model, sites))
  expect_identical(draw(frame), draw(sites_grid(1:4, c(2, 4, 6))))
  expect_identical(draw(frame), draw(as.matrix(frame)))
  expect_identical(draw(1:4), draw(sites_grid(1:4)))
})

test_that("site names become column names", {
  names_of <- function(sites, model) colnames(rmaxima(2, model, sites))
  expect_identical(names_of(c(a = 1, b = 2), model), c("a", "b"))
  expect_identical(names_of(data.frame(x = 1:2, row.names = c("a", "b")), model), c("a", "b"))
  expect_identical(names_of(sites_lonlat(c(a = 1, b = 2), 1:2), model), c("a", "b"))
  expect_identical(names_of(NULL, model_brown_resnick(dist(c(a = 1, b = 2)))), c("a", "b"))
  expect_null(names_of(data.frame(x = 1:2), model))
})

test_that("distances on the Earth are chords in km", {
  sites <- sites_lonlat(c(0, 90, 180, 0), c(0, 0, 0, 90))
  expect_equal(core_variogram(vario_power(1), sites)[1, ], 6371 * c(0, sqrt(2), 2, sqrt(2)))
  z <- rmaxima(3, model, sites_lonlat(c(-180, 180, 10, 50), c(5, 5, 90, 90)))
  expect_identical(z[, c(1, 3)], z[, c(2, 4)])
})

test_that("bad sites are refused", {
  expect_refusal(rmaxima(1, model), "`sites` is missing")
  expect_refusal(rmaxima(1, model, rbind(1:2, c(3, Inf))), "site 2 is at \\(3, Inf\\)")
  expect_refusal(rmaxima(1, model, numeric()), "at least one site")
  expect_refusal(rmaxima(1, model, list(1, 2)), "class list")
  expect_refusal(rmaxima(1, model, dist(1:3)), "class dist")
  expect_refusal(rmaxima(1, model, c(0, 1e200)), "Rescale")
  expect_refusal(sites_grid(c(1, 2, 4)), "evenly spaced")
  expect_refusal(sites_grid(1:1e5, 1:1e5), "above the limit")
  expect_refusal(sites_lonlat(0, 91), "`lat`")
  expect_refusal(sites_lonlat(1:2, 1), "one per site")
  turned <- update(model, ratio = 2)
  expect_refusal(rmaxima(1, turned, sites_lonlat(1:2, 1:2)), "Project the sites")
})

test_that("sites print their kind", {
  expect_output(print(sites_grid(1:3, 1:2)), "6 sites on a regular grid of 3 x 2")
  expect_output(print(sites_lonlat(1, 1)), "1 site in longitude and latitude")
})
