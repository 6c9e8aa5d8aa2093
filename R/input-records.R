#' Block maxima from station records
#'
#' Turns a long table, with a row for each station and time, into the matrix of maxima that
#' [fit_margins()] and [fit_maxima()] take. The rows may be in any order, and days may be absent or
#' `NA`. There may be several times a day.
#'
#' Times are read from `Date`; from `POSIXct`, in its own time zone; from ISO text such as
#' `"1990-04-01"` or `"1990-04-01 06:00"`; from `19900401`; from text with English month names; and
#' from day-first or month-first text, if some day above 12 shows which it is. Times such as
#' `"1990-04"` stand for whole months. Whole years, such as `1990`, are only reshaped.
#'
#' An ambiguous date, two different values for one station and time, and text among the values are
#' errors that name the row.
#'
#' @param data The records: a data frame, tibble or data.table.
#' @param site,time,value The names of its columns with the station, the time and the measurement.
#'   `site` may be `NULL` for a single station.
#' @param block The length of a block: `"year"`, `"month"`, `"day"`, or a number of days. Blocks of
#'   days start with the record or, given `months`, anew with each season.
#' @param months The months to use, as numbers in the order of the season; `NULL` for all. A season
#'   that runs into the next year, such as the water year `c(10:12, 1:9)`, is named after the year
#'   in which it ends.
#' @param coverage The share of a block's days that must have a value, from 0 to 1. A block with
#'   fewer is `NA`, since its maximum would be too low.
#' @return A matrix with a named row for every block from the first to the last, and a named column
#'   per station, in sorted order. Its attribute `dates` is a matrix of the `Date` of each maximum,
#'   the earliest of any ties, for [hits_from_dates()]. Whole years have no such attribute.
#' @examples
#' set.seed(1)
#' daily <- expand.grid(date = as.Date("2001-01-01") + 0:1460, station = c("Bern", "Sion"))
#' daily$rain <- round(rexp(nrow(daily), 0.2), 1)
#' block_maxima(daily, "station", "date", "rain")[, ]
#'
#' summer <- block_maxima(daily, "station", "date", "rain", months = 6:8)
#' hits_from_dates(attr(summer, "dates"))
#' @export
block_maxima <- function(data, site, time, value, block = "year", months = NULL, coverage = 0.9) {
  if (missing(data) || !is.data.frame(data)) {
    abort("`data` must be a data frame with a row for each station and time.")
  }
  in_days <- length(block) == 1 && is_whole(block) && block >= 1
  if (!in_days && !is_choice(block, c("year", "month", "day"))) {
    abort_argument("block", "\"year\", \"month\", \"day\" or a whole number of days", block)
  }
  months <- check_months(months)
  coverage <- check_number(coverage, "coverage", min = 0, max = 1)
  records <- read_records(data, site, time, value)
  calendar <- block_calendar(records, block, months)
  size <- c(length(calendar$labels), records$sites)
  check_memory(40 * prod(size), "This matrix", "Check the dates, use longer blocks")
  found <- .Call(C_block_maxima, c(records[c("site", "time", "value", "sites")], list(
    day = as.integer(records$day - calendar$days[1] + 1), blocks = size[1],
    block = replace(calendar$block, is.na(calendar$block), size[1] + 1L)
  )))
  if (!is.null(found$clash)) abort_clash(records, found$clash)
  kept <- found$count > 0 & found$count >= coverage * calendar$size - 1e-9
  if (!any(kept)) warn_uncovered(records, max(found$count / calendar$size), months)
  names <- list(calendar$labels, records$labels)
  dates <- array(replace(calendar$days[found$day + 1], !kept, NA), size, names)
  structure(array(replace(found$maximum, !kept, NA), size, names),
    dates = if (records$unit != "year") .Date(dates)
  )
}

check_months <- function(months) {
  if (is.null(months)) {
    return(NULL)
  }
  valid <- length(months) > 0 && is_whole(months) && all(months %in% 1:12) &&
    !is.unsorted((months - months[1]) %% 12, strictly = TRUE)
  if (!valid) {
    found <- if (is.numeric(months)) toString(months) else describe(months)
    abort("`months` must be numbers in the order of a season, as in c(12, 1, 2), not ", found, ".")
  }
  as.integer(months)
}

record_column <- function(data, column, name) {
  # An unquoted name is the usual reason for an error here.
  if (!missing(column)) column <- tryCatch(suppressWarnings(column), error = function(e) NULL)
  if (missing(column) || !is_choice(column, names(data))) {
    abort(
      "`", name, "` must name a column of `data`, in quotes",
      if (!missing(column)) paste(", not", describe(column)),
      ". It has ", some_of(names(data), 8), "."
    )
  }
  if (sum(names(data) == column) > 1) {
    abort("`data` has several columns `", column, "`. Rename them.")
  }
  .subset2(data, column)
}

# The rows that are not blank: their `row` in the table, `value`, `site` and `time`.
read_records <- function(data, site, time, value) {
  single <- !missing(site) && isTRUE(try(is.null(site), silent = TRUE))
  columns <- list(
    site = if (single) rep(1L, nrow(data)) else record_column(data, site, "site"),
    time = record_column(data, time, "time"), value = record_column(data, value, "value")
  )
  if (single) site <- "site"
  values <- record_values(columns$value, value)
  gaps <- if (anyNA(values)) which(is.na(values))
  is_blank <- function(x) is.na(x) | (if (is_text(x)) !grepl("[^[:space:]]", x) else FALSE)
  blank <- gaps[is_blank(columns$site[gaps]) | is_blank(columns$time[gaps])]
  row <- seq_along(values)
  if (length(gaps) == length(values)) abort_column(value, "data", "has no values")
  if (length(blank) > 0) {
    row <- row[-blank]
    columns <- lapply(columns, `[`, row)
  }
  fail_in <- function(field, label) {
    function(at, fault) {
      abort_column(label, "data", paste0(
        "has ", describe(paste(columns[[field]][at])), " in row ", row[at], ", which ", fault
      ))
    }
  }
  c(
    read_times(columns$time, fail_in("time", time)),
    read_stations(columns$site, fail_in("site", site)),
    list(value = if (length(blank) > 0) values[row] else values, row = row, given = columns)
  )
}

record_values <- function(column, label) {
  if (is_text(column)) {
    text <- trimws(as.character(column))
    filled <- !is.na(text) & nzchar(text)
    row <- c(
      which(filled & !looks_numeric(text)), grep(",", text, fixed = TRUE), which(filled), 1
    )[1]
    abort_column(label, "data", paste0(column_fault(column), " (see row ", row, ")"))
  }
  check_column(column, label, "data")
  values <- as.double(unclass(column))
  first <- distinct_rows(values)$first
  distinct <- matrix(values[first], dimnames = list(NULL, label))
  if (any(is.infinite(distinct))) {
    row <- first[is.infinite(distinct)][1]
    abort_column(label, "data", paste0("holds ", values[row], " in row ", row, ". Set it to NA"))
  }
  check_no_codes(distinct, "data")
  # Every day is here, so negative values among so many zeros are no amounts.
  lowest <- sort(c(distinct))[1:2]
  if (isTRUE(lowest[1] < 0 && lowest[2] == 0) && mean(values == 0, na.rm = TRUE) > 0.1) {
    warn(code_message(lowest[1], distinct, "data"), " if it is one.")
  } else {
    suspect_codes(distinct, "data")
  }
  values
}

# Each row's `site`, among so many `sites` with these `labels`.
read_stations <- function(column, fail) {
  if (!is_plain_column(column)) fail(1, "names no station")
  found <- distinct_rows(column)
  first <- found$first
  text <- trimws(legible(as_labels(column[first])))
  lacking <- is.na(column[first]) | !nzchar(text)
  if (any(lacking)) fail(first[lacking][1], "is missing. Give the station, or drop the row")
  labels <- unique(text)
  numbers <- suppressWarnings(as.double(labels))
  # This sort is the same in every locale, but refuses accents in text without a declared encoding.
  labels <- labels[order(if (anyNA(numbers)) enc2utf8(labels) else numbers, method = "radix")]
  list(site = match(text, labels)[found$index], sites = length(labels), labels = labels)
}

abort_clash <- function(records, at) {
  abort(
    "Rows ", enumerate(records$row[at], "", "and"), " of `data` give two values, ",
    enumerate(records$value[at], "", "and"), ", for station ", records$labels[records$site[at[1]]],
    " at ", paste(records$given$time[at[1]]), ". Keep one",
    if (grepl(":", paste(records$given$time[at[1]]))) {
      ", or give times in UTC if the clock was set back"
    },
    "."
  )
}

warn_uncovered <- function(records, best, months) {
  seen <- sort(unique(as.POSIXlt(.Date(records$day))$mon + 1))
  warn(
    "Every block is NA: the best has values on ", floor(100 * best), "% of its days, below ",
    "`coverage`. ",
    if (length(seen) < 12 && !all(months %in% seen) || is.null(months) && length(seen) < 12) {
      paste0("The records cover the months ", toString(seen), ": give those as `months`, or lower")
    } else {
      "Lower"
    }, " `coverage`, to 0 if the rows are maxima already."
  )
}
