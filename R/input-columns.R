# Tables as people have them. A column is read as what it is, or refused by name.

# As a matrix of doubles.
numeric_columns <- function(x, name) {
  for (j in seq_along(x)) check_column(x[[j]], names(x)[j], name)
  x <- as.matrix(as.data.frame(x))
  storage.mode(x) <- "double"
  x
}

check_column <- function(column, label, name) {
  if (!is.numeric(column) && !(is.logical(column) && all(is.na(column)))) {
    abort_column(label, name, column_fault(column))
  }
}

abort_column <- function(label, name, fault) {
  abort("Column `", label, "` of `", name, "` ", fault, ".")
}

is_text <- function(column) {
  is.character(column) || is.factor(column)
}

# The entries that are not blank.
entries_of <- function(column) {
  text <- trimws(as.character(column))
  text[!is.na(text) & nzchar(text)]
}

looks_numeric <- function(text) {
  grepl("^[-+]?[0-9.,]*[0-9][.,]?([eE][-+]?[0-9]+)?$", text, useBytes = TRUE)
}

column_fault <- function(column) {
  text <- if (is_text(column)) entries_of(column)
  dated <- length(text) > 0 && all(grepl("^[0-9]{1,4}([-/.])[0-9]{1,2}\\1[0-9]{1,4}", text))
  numeric <- looks_numeric(text)
  commas <- numeric & grepl(",", text, fixed = TRUE)
  such_as <- function(chosen) paste0(", such as ", describe(text[chosen][1]), ". ")
  if (dated || inherits(column, c("Date", "POSIXt"))) {
    "holds dates. Remove it, or make it the row names"
  } else if (any(commas)) {
    paste0("has decimal commas", such_as(commas), "Read it with read.csv2() or dec = \",\"")
  } else if (!any(numeric)) {
    paste0("is ", class(column)[1], ", not numeric. Remove or convert it")
  } else if (all(numeric)) {
    "holds numbers as text. Convert it with as.numeric(as.character())"
  } else {
    paste0("has text among its numbers", such_as(!numeric), "Read that as NA with `na.strings`")
  }
}

id_pattern <- paste0(
  "^(id|sta|stn|station|site|name|code|label|gau?ge|wmo)s?[._ ]?(id|no|nr|name|code|number)?$",
  "|[._ ](id|code|name)$"
)

# The first column of a file from write.csv(), whatever read it back.
is_row_counter <- function(column, label, labels) {
  label %in% c("", "...1", "X.1", if (!"Y" %in% labels) "X") && is.numeric(column) &&
    isTRUE(all(column == seq_along(column)))
}

# Which columns name the rows: by their heading, or by holding distinct words.
naming_columns <- function(frame) {
  headed <- grepl(id_pattern, names(frame), ignore.case = TRUE) & vapply(frame, is.atomic, NA)
  headed | vapply(frame, function(column) {
    is_text(column) && !anyDuplicated(column) && !any(looks_numeric(entries_of(column)))
  }, NA)
}

as_labels <- function(column) {
  if (is.numeric(column)) format(column, scientific = FALSE, trim = TRUE) else paste(column)
}

# Each set of names that the rows have.
row_labels <- function(frame) {
  frame <- as.data.frame(frame)
  labels <- lapply(unname(as.list(frame))[naming_columns(frame)], as_labels)
  c(labels, if (.row_names_info(frame) > 0) list(rownames(frame)))
}

missing_codes <- c(outer(c(-1, 1), c(999, 9999, 99999, 999.9, 9999.9, 999.99)), -99, -99.9, -32768)

# Refuses a number that marks missing values by custom, if it lies far from all the real ones.
check_no_codes <- function(x, name, codes = missing_codes) {
  found <- intersect(c(min(x, Inf, na.rm = TRUE), max(x, -Inf, na.rm = TRUE)), codes)
  others <- if (length(found) > 0) x[is.finite(x) & !x %in% missing_codes]
  for (code in if (length(others) > 1) found) {
    apart <- min(abs(others - code)) > diff(range(others)) || (code < 0 && min(others) >= 0)
    if (apart) {
      column <- (match(code, x) - 1) %/% NROW(x) + 1
      fault <- paste0("holds ", code, ", which looks like a code for a missing value. Set it to NA")
      if (!is.matrix(x)) abort("`", name, "` ", fault, ".")
      abort_column(if (is.null(colnames(x))) column else colnames(x)[column], name, fault)
    }
  }
}

# Refuses a column of maxima that counts the rows or the years instead.
check_no_calendar <- function(x, name) {
  headed <- grepl("^(year|yr|date|time|season|period|month|day)s?$", colnames(x), TRUE)
  labels <- if (is.null(colnames(x))) seq_len(ncol(x)) else colnames(x)
  for (j in if (min(dim(x)) > 1) unique(c(1, which(headed), ncol(x)))) {
    label <- labels[j]
    column <- x[, j]
    timed <- isTRUE(headed[j]) && is_whole(column)
    if (any(timed, looks_like_years(column), is_row_counter(column, label, colnames(x)))) {
      abort_column(label, name, "holds dates or row numbers, not maxima. Remove it")
    }
  }
}

# Years, or dates written as 20030810.
looks_like_years <- function(column) {
  if (length(column) < 8 || !is_whole(column) || is.unsorted(column, strictly = TRUE)) {
    return(FALSE)
  }
  years <- if (column[1] > 1e7) column %/% 1e4 else column
  all(years > 1700 & years < 2400)
}
