# The blocks of a record: all `days` around it, the `block` of each, and the blocks' `labels` and
# their `size` in the record's own unit of time.
block_calendar <- function(records, block, months) {
  check_block_length(records$unit, block, months)
  span <- range(records$day)
  days <- seq(span[1] - 366, span[2] + 366)
  date <- as.POSIXlt(.Date(days))
  month <- date$mon + 1L
  wraps <- !is.null(months) && is.unsorted(months)
  season <- date$year + 1900L + if (wraps) month >= months[1] else 0L
  used <- month %in% if (is.null(months)) 1:12 else months
  key <- switch(if (is.numeric(block)) "days" else block,
    year = season,
    month = 12 * date$year + month,
    day = days,
    days = {
      start <- if (is.null(months)) span[1] else days[used][match(season, season[used])]
      days - (days - start) %% block
    }
  )
  key[!used] <- NA
  reached <- key[records$day - days[1] + 1]
  if (all(is.na(reached))) abort("No time of `data` lies in the `months` ", toString(months), ".")
  keys <- unique(key[which(key >= min(reached, na.rm = TRUE) & key <= max(reached, na.rm = TRUE))])
  counted <- switch(records$unit, day = TRUE, month = date$mday == 1, year = date$yday == 0)
  size <- tabulate(match(key[counted], keys), length(keys))
  if (is.numeric(block)) {
    # What is left of a season after its last whole block is none, unless it is most of one.
    keys <- keys[size > block / 2 | is.null(months) | all(size <= block / 2)]
    size <- rep(block, length(keys))
  }
  first <- .Date(days[match(keys, key)])
  labels <- switch(paste(block),
    year = as.character(keys),
    month = format(first, "%Y-%m"),
    format(.Date(keys))
  )
  list(days = as.double(days), block = match(key, keys), labels = labels, size = size)
}

check_block_length <- function(unit, block, months) {
  if (unit != "day" && !(is_choice(block, c("year", unit)))) {
    abort("The times are whole ", unit, "s, too long for `block` = ", describe(block), ".")
  }
  if (unit == "year" && !is.null(months)) {
    abort("The times are whole years, in which `months` cannot be told apart. Leave it out.")
  }
}
