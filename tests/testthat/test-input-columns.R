model <- model_brown_resnick(vario_power(2))
stations <- data.frame(x = c(0, 1, 3, 4), y = c(2, 0, 1, 5))
celsius <- seeded(round(rmaxima(20, model, stations, margins = margins_gev(30, 2, -0.2)), 1))
colnames(celsius) <- letters[1:4]

test_that("a column of names is no coordinate", {
  plain <- seeded(rmaxima(3, model, stations))
  draw <- function(sites) seeded(rmaxima(3, model, sites))
  named <- function(names) `colnames<-`(plain, names)
  expect_identical(draw(cbind(town = letters[1:4], stations)), named(letters[1:4]))
  expect_identical(draw(cbind(stations, town = factor(letters[4:1]))), named(letters[4:1]))
  expect_identical(draw(cbind(STN = 1:4 * 1e5, stations)), named(paste0(1:4, "00000")))
  expect_identical(draw(cbind(station_id = c("07", "08", "11", "12"), stations)), named(
    c("07", "08", "11", "12")
  ))
  expect_identical(draw(read.csv(text = capture.output(write.csv(stations)))), plain)
  expect_identical(draw(matrix(as.integer(as.matrix(stations)), 4)), plain)
  expect_identical(draw(data.frame(site = 1:4)), draw(1:4))
  skip_if_not_installed("tibble")
  expect_identical(draw(tibble::tibble(name = letters[1:4], stations)), named(letters[1:4]))
  expect_identical(to_frechet(tibble::as_tibble(celsius), "rank"), to_frechet(celsius, "rank"))
})

test_that("text in place of numbers is refused with its column and cause", {
  with_y <- function(y) rmaxima(1, model, data.frame(x = 1:4, y = y))
  expect_refusal(with_y(c("1,5", "2", "3,25", "4")), "`y` of `sites` has decimal commas.*\"1,5\"")
  expect_refusal(with_y(factor(c("1.5", "2", "3", "4"))), "`y` of `sites` holds numbers as text")
  expect_refusal(with_y(c("1.5", "n/a", "3", "4")), "`y` of `sites` has text .*\"n/a\"")
  expect_refusal(with_y(c("671.5", "1,671.5", "3", "4")), "separators of thousands.*\"1,671.5\"")
  expect_refusal(with_y(c("671.5", "1,671", "3", "4")), "separators of thousands")
  expect_refusal(with_y(paste0("\u2212", 1:4)), "`y` of `sites` has a typeset minus sign")
  expect_refusal(with_y(c("NE", "NE", "SW", "SW")), "`y` of `sites` is character")
  expect_refusal(sites_lonlat(c("4,8", "5,2"), 1:2), "`lon` has decimal commas")
  text <- chartr(".", ",", format(celsius))
  expect_refusal(fit_margins(text), "Column `a` of `x` has decimal commas")
  heights <- data.frame(alt = c("1,5", "2,5", "1,5", "2,5"))
  expect_refusal(fit_margins(celsius, heights, ~alt), "`alt` of `data` has decimal commas")
})

test_that("dates among the maxima are refused in any of their forms", {
  days <- as.Date("1990-06-05") + 365 * 0:19
  forms <- list(
    days, as.POSIXct(days), format(days), format(days, "%d.%m.%Y"), 1990:2009,
    as.numeric(format(days, "%Y%m%d"))
  )
  for (start in forms) {
    expect_refusal(to_frechet(data.frame(start, celsius), "rank"), "`start` of `x` holds dates")
  }
  expect_refusal(fit_margins(cbind(celsius[, 1:2], Year = 20:1, celsius[, 3:4])), "`Year`")
  expect_refusal(
    fit_margins(read.csv(text = capture.output(write.csv(celsius)))), "`X`.*row numbers"
  )
  whole <- matrix(as.integer(celsius), 20)
  expect_identical(to_frechet(whole, "rank"), to_frechet(whole + 0, "rank"))
})

test_that("codes for missing values are refused, and real values like them are not", {
  for (code in c(-999, -99.9, -9999, 999.9, 9999)) {
    coded <- replace(celsius, 43, code)
    pattern <- paste("Column `c` of `x` holds", code)
    expect_refusal(to_frechet(coded, "rank"), pattern)
    expect_refusal(fit_margins(coded), pattern)
    expect_refusal(empirical_extremal_coef(coded), pattern)
  }
  expect_refusal(
    rmaxima(1, model, replace(stations, cbind(2, 2), -999)), "`y` of `sites` holds -999"
  )
  expect_refusal(sites_lonlat(c(4, 5, -999), 1:3), "`lon` holds -999")
  expect_refusal(fit_margins(celsius, data.frame(alt = c(1, 5, -999, 2)), ~alt), "`alt`.*-999")
  expect_silent(to_frechet(cbind(c(950, 999, 970), c(960, 940, 990)), "rank"))
  expect_silent(sites_lonlat(c(-99, -98, -98.5), 1:3))
  expect_silent(pmaxima(c(1, 2, 3, 9999), model_logistic(0.5, 4)))
})

test_that("longitude and latitude are found by name, and not taken swapped", {
  cities <- data.frame(Latitude = c(35.7, 34.7), city = c("Tokyo", "Osaka"), lng = c(139.7, 135.5))
  expect_identical(
    sites_lonlat(cities), sites_lonlat(c(Tokyo = 139.7, Osaka = 135.5), c(35.7, 34.7))
  )
  expect_refusal(sites_lonlat(cities[[1]], cities[[3]]), "swapped: `lat` reaches 139.7")
  dutch <- data.frame(lon = c(4.8, 5.2), lat = c(52.3, 52.1), alt = c(-3, 2))
  expect_refusal(sites_lonlat(dutch$lat, dutch$lon), "swapped: `lon` is dutch\\$lat")
  expect_refusal(sites_lonlat(stations), "no columns `lon` and `lat`")
  expect_warning(rmaxima(1, model, dutch), "`alt` of `sites` counts as a coordinate")
  expect_silent(rmaxima(1, model, as.matrix(dutch)))
})
