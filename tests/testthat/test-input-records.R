daily <- seeded(local({
  rows <- expand.grid(date = as.Date("1999-01-01") + 0:1460, station = c(7, 12, 100))
  rows$rain <- round(rexp(nrow(rows), 0.2), 1)
  rows[-sample(nrow(rows), 150), ]
}))
maxima <- function(data = daily, ...) block_maxima(data, "station", "date", "rain", ...)
with_dates <- function(written) maxima(transform(daily, date = written))
reference <- maxima()

test_that("each block has its maximum and the first date of it", {
  month <- as.POSIXlt(daily$date)$mon + 1
  year <- as.POSIXlt(daily$date)$year + 1900
  by_hand <- function(block, kept = TRUE) {
    tapply(daily$rain[kept], list(block[kept], daily$station[kept]), max)
  }
  expect_identical(reference[, ], by_hand(year))
  expect_identical(maxima(block = "month", coverage = 0)[, ], by_hand(format(daily$date, "%Y-%m")))
  expect_identical(maxima(block = "day")[, ], by_hand(format(daily$date)))
  winter <- month %in% c(12, 1, 2)
  expect_identical(
    maxima(months = c(12, 1, 2), coverage = 0)[, ], by_hand(year + (month == 12), winter)
  )
  fortnight <- format(min(daily$date) + 14 * (as.numeric(daily$date - min(daily$date)) %/% 14))
  expect_identical(maxima(block = 14, coverage = 0)[, ], by_hand(fortnight))
  expect_identical(rownames(maxima(block = 30, months = 6:8))[3:4], c("1999-07-31", "2000-06-01"))
  capped <- transform(daily, rain = pmin(rain, 10))
  first <- with(capped, min(date[station == 12 & rain == 10 & year == 2001]))
  expect_identical(attr(maxima(capped[rev(seq_along(year)), ]), "dates")["2001", "12"], first)
  expect_identical(dim(hits_from_dates(attr(reference, "dates"))), dim(reference))
})

test_that("a block with too few days is NA, and several values a day count once", {
  expect_identical(
    c(is.na(maxima(months = c(10:12, 1:9))[, 1])), setNames(1:5 %in% c(1, 5), 1999:2003)
  )
  june <- data.frame(station = "a", date = as.Date("2000-06-01") + 0:29, rain = c(NA, NA, NA, 1:27))
  expect_identical(c(maxima(june, months = 6)), 27)
  expect_warning(short <- maxima(rbind(june, june)[-c(4, 34), ], months = 6), "86% of its days")
  expect_identical(c(short), NA_real_)
  expect_warning(maxima(june), "cover the months 6")
})

test_that("every way to write the dates gives the same maxima", {
  withr::local_locale(c(LC_TIME = "C"))
  formats <- c(
    "%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%m/%d/%Y", "%d-%b-%Y", "%B %d, %Y", "%d%b%Y",
    " %Y-%m-%dT23:30:00+10:00 ", "%m/%d/%Y 12:00:00 AM", "%Y%m%d0600", "%Y%m%dT0600", "%d%m%Y",
    "%A, %B %d, %Y", "%Y-%m-%d 06", "%Y-%m-%d 00:00:00 CET"
  )
  for (format in formats) expect_identical(with_dates(format(daily$date, format)), reference)
  expect_identical(with_dates(as.integer(format(daily$date, "%Y%m%d"))), reference)
  expect_identical(with_dates(factor(format(daily$date))), reference)
  for (zone in c("Pacific/Auckland", "America/Denver")) {
    for (hour in c("00:10", "23:50")) {
      expect_identical(with_dates(as.POSIXct(paste(daily$date, hour), zone)), reference)
    }
  }
})

test_that("shuffling, repeating, retyping and rescaling the rows change nothing", {
  set.seed(571)
  for (type in list(as.character, factor, as.integer, function(x) paste0(x, " "))) {
    rows <- daily[sample(c(seq_len(nrow(daily)), 1:50)), ]
    rows <- rbind(transform(rows, station = type(station), rain = 4 * rain), NA)
    expect_identical(maxima(rows), 4 * reference)
  }
  skip_if_not_installed("tibble")
  expect_identical(maxima(tibble::as_tibble(daily)), reference)
})

test_that("whole years are reshaped, and whole months counted as months", {
  peaks <- data.frame(station = c("b", "a", "b"), date = c(1990, 1993, 1991), rain = 1:3)
  expect_identical(
    maxima(peaks),
    cbind(a = c("1990" = NA, "1991" = NA, "1992" = NA, "1993" = 2), b = c(1, 3, NA, NA))
  )
  expect_refusal(maxima(peaks, block = "month"), "whole years")
  monthly <- data.frame(
    station = 1, date = sprintf("%d-%02d", rep(1990:1991, c(12, 10)), c(1:12, 1:10)), rain = 1:22
  )
  expect_identical(c(maxima(monthly)), c(12, NA))
  worded <- transform(monthly, date = paste(month.abb[c(1:12, 1:10)], substr(date, 1, 4)))
  expect_identical(maxima(worded), maxima(monthly))
})

test_that("a fault is named with its row", {
  few <- function(date, rain = 1) {
    maxima(data.frame(station = "a", date = date, rain = rain), coverage = 0)
  }
  expect_refusal(few(c("01/01/1990", "01/02/1990")), "row 2.*ambiguous")
  expect_refusal(few(c("13/01/1990", "14/01/1990", "01/15/1990")), "row 3.*month first")
  expect_refusal(few(c("13/01/90", "14/01/90")), "row 1.*four digits")
  expect_refusal(few(c("1990-02-28", "1990-02-30")), "row 2.*no day of the calendar")
  expect_refusal(few(c("1990-02-28", NA)), "row 2.*missing")
  expect_refusal(few(c(32874, 32875)), "row 1.*no date")
  expect_refusal(few(c("1990-01-02", "1990-01-03", "1990-1-2"), 1:3), "Rows 1 and 3 .*station a")
  expect_refusal(few(c("1990-01-02", "1990-01-03"), c("1.5", "T")), "\"T\".*row 2")
  expect_refusal(few(c("1990-01-02", "1990-01-03"), c("1", "2,5")), "decimal commas.*row 2")
  expect_refusal(maxima(transform(daily, rain = replace(rain, 9, -9999))), "holds -9999")
  expect_warning(maxima(transform(daily, rain = replace(rain, 9, -9.9))), "holds -9.9")
  expect_refusal(block_maxima(daily, "id", "date", "rain"), "`site` must name a column")
  expect_refusal(block_maxima(daily, station, date, rain), "in quotes")
  expect_refusal(maxima(months = c(6, 8, 7)), "order of a season")
})

test_that("stations may have accents, as read.csv() reads them from a file in any encoding", {
  for (bytes in list(c(0x5a, 0xc3, 0xbc), c(0x5a, 0xfc))) {
    names <- c(rawToChar(as.raw(bytes)), "Bern", "Sion")
    x <- maxima(transform(daily, station = names[match(station, c(7, 12, 100))]))
    expect_identical(unname(x[, ]), unname(reference[, c(2, 3, 1)]))
    stations <- data.frame(station = names, height = 1:3)
    fit <- fit_margins(x[rep(1:4, 5), ], stations, ~height, shape = ~0)
    expect_identical(fit$data$height, c(2L, 3L, 1L))
  }
})
