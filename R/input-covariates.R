# Covariates of the sites, as a plain data frame.
covariate_frame <- function(data, name) {
  if (is_spatial(data)) {
    parts <- read_spatial(data, name)
    place <- as.data.frame(parts$sites$coordinates, row.names = FALSE)
    if (length(parts$attributes) == 0) {
      return(place)
    }
    frame <- as.data.frame(parts$attributes)
    if (!is.null(parts$sites$raster)) rownames(frame) <- NULL
    added <- setdiff(names(place), names(frame))
    return(replace(frame, added, place[added]))
  }
  if (inherits(data, "maxsim_sites") || is.matrix(data)) data <- as.data.frame(as.matrix(data))
  if (!is.data.frame(data)) abort_argument(name, "a data frame with a row per site", data)
  as.data.frame(data)
}

# With a row for each column of `x`, in their order.
check_covariates <- function(data, x) {
  data <- if (is.null(data)) data.frame(x = numeric(ncol(x)))[0] else covariate_frame(data, "data")
  at <- match_names(colnames(x), row_labels(data), "x")
  if (!is.null(at)) data <- data[order(at), , drop = FALSE]
  if (nrow(data) != ncol(x)) {
    abort(
      "`data` has ", count_of(nrow(data), "row"), ", but `x` has ", count_of(ncol(x), "site"),
      " (columns). ",
      if (nrow(data) == nrow(x)) "Transpose `x` with t()." else "Give a row per site."
    )
  }
  data
}

# Numbers that were read as text would else become the levels of a factor.
check_covariate <- function(column, label) {
  numeric <- if (is_text(column)) looks_numeric(entries_of(column))
  misread <- is.character(column) || any(grepl(",", levels(column), fixed = TRUE))
  if (misread && mean(numeric) > 0.5) abort_column(label, "data", column_fault(column))
  if (is.numeric(column)) {
    check_no_codes(
      matrix(column, dimnames = list(NULL, label)), "data", missing_codes[missing_codes < 0]
    )
  }
}

# The model matrix, and the `recipe` that makes it again for other sites.
covariate_matrix <- function(recipe, name, data) {
  for (label in intersect(all.vars(recipe$terms), names(data))) {
    check_covariate(data[[label]], label)
  }
  result <- tryCatch(
    {
      frame <- stats::model.frame(
        recipe$terms, data,
        na.action = stats::na.pass, xlev = recipe$levels
      )
      terms <- attr(frame, "terms")
      list(
        matrix = stats::model.matrix(terms, frame),
        recipe = list(terms = terms, levels = stats::.getXlevels(terms, frame))
      )
    },
    error = function(e) abort("The formula for `", name, "` fails: ", conditionMessage(e), ".")
  )
  if (nrow(result$matrix) != nrow(data) || !all(is.finite(result$matrix))) {
    abort(
      "The covariates for `", name, "` must have one finite value per site. Check the data frame."
    )
  }
  result
}

# `basis` spans the covariates, and is orthogonal with mean square 1 over the `observed` sites.
new_design <- function(formula, name, data, observed) {
  if (!inherits(formula, "formula") || length(formula) != 2) {
    abort_argument(name, "a one-sided formula such as ~ lon + lat", formula)
  }
  made <- covariate_matrix(list(terms = formula), name, data)
  decomposition <- qr(made$matrix * observed / sqrt(nrow(data)), tol = 1e-10)
  if (decomposition$rank < max(ncol(made$matrix), 1)) {
    abort("The covariates for `", name, "` are collinear at the observed sites. Drop a term.")
  }
  inverse <- backsolve(qr.R(decomposition), diag(ncol(made$matrix)))
  list(
    basis = made$matrix %*% inverse, to_coefficients = inverse, used = observed,
    recipe = made$recipe,
    labels = paste0(if (name == "scale") "log_", name, ".", colnames(made$matrix))
  )
}
