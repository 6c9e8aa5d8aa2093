# The type of each covariate, in a fit and in a prediction.

check_covariate_columns <- function(recipe, covariates) {
  for (label in recipe$site_variables) check_covariate(covariates$site[[label]], label, "data")
  for (label in recipe$time_variables) check_covariate(covariates$time[[label]], label, "times")
}

# Numbers that were read as text would else become the levels of a factor.
check_covariate <- function(column, label, name) {
  numeric <- if (is_text(column)) is_written_number(column)
  misread <- is.character(column) || any(grepl(",", levels(column), fixed = TRUE))
  is_id <- grepl(id_pattern, label, ignore.case = TRUE)
  if (misread && !is_id && isTRUE(mean(numeric) > 0.5)) {
    abort_column(label, name, column_fault(column))
  }
  if (is.numeric(column)) {
    check_no_codes(
      matrix(column, dimnames = list(NULL, label)), name, missing_codes[missing_codes < 0]
    )
  }
}

# What a covariate is: a factor without entries, or a word.
covariate_kind <- function(column) {
  if (is.factor(column)) {
    return(factor(character(), levels(column), ordered = is.ordered(column)))
  }
  if (is.numeric(column)) "numeric" else class(column)[1]
}

# A date read as seconds, or a word read as TRUE, would give a wrong number in silence.
as_fitted_kind <- function(column, kind, label) {
  if (is.factor(kind)) {
    given <- as.character(column)
    return(factor(given, union(levels(kind), given[!is.na(given)]), ordered = is.ordered(kind)))
  }
  if (kind == "character") {
    return(as.character(column))
  }
  if (!identical(covariate_kind(column), kind) && !all(is.na(column))) {
    abort(
      "The covariate `", label, "` is ", class(column)[1], ", but was ", kind,
      " in the fit. Convert it."
    )
  }
  column
}
