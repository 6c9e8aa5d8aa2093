# A model's fields are its `family` and the arguments of its constructor, model_<family>(). Beside
# each constructor stands family_<family>, a list of:
#   label      for printing;
#   numbers    the arguments that coef() reports;
#   core       function(model, sites), giving the C `family`, its `parameters`, those `by_site`
#              (vectors, or matrices with a column per site) and the `geometry`, as needed;
#   columns    function(model), giving a vector with an element per site, named like them, if the
#              model fixes its sites;
#   original   TRUE if C has the functions by which the model is defined;
#   density    the most sites of which C knows the density, if any;
#   max_id     TRUE unless the model is max-stable;
#   callbacks  function(model, sites), giving the R functions that C calls, if there are any.
new_model <- function(family, ...) {
  new_object(list(family = family, ...), c(paste0("maxsim_", family), "maxsim_model"))
}

family_of <- function(model) {
  namespace[[paste0("family_", model[["family"]])]]
}

check_model <- function(model) {
  wanted <- "a model such as model_brown_resnick(vario_power(1))"
  rebuild(check_object(model, "model", "maxsim_model", wanted), "model", "model_")
}

# "variogram" or "correlation"; NULL for a model without a Gaussian field.
dependence_role <- function(model) {
  if (!is.null(model[["variogram"]])) {
    "variogram"
  } else if (!is.null(model[["correlation"]])) {
    "correlation"
  }
}

dependence_of <- function(model) {
  role <- dependence_role(model)
  if (!is.null(role)) model[[role]]
}

# An element per site, with their names, if the model fixes its sites; else NULL.
model_columns <- function(model) {
  dependence <- dependence_of(model)
  if (is.matrix(dependence)) {
    return(first_row(dependence))
  }
  columns <- family_of(model)$columns
  if (!is.null(columns)) columns(model)
}

first_row <- function(x) {
  stats::setNames(x[1, ], colnames(x))
}

check_model_sites <- function(model, sites) {
  size <- length(model_columns(model))
  if (is.null(sites)) {
    if (size == 0) abort("`sites` is missing. Give the coordinates at which to use the model.")
    return(NULL)
  }
  sites <- as_sites(sites)
  if (size > 0 && nrow(sites$coordinates) != size) {
    abort(
      "`sites` has ", count_of(nrow(sites$coordinates), "site"), ", but the model is for ", size,
      ". Give as many, or leave `sites` out."
    )
  }
  own <- names(model_columns(model))
  names <- site_names(model, sites)
  if (!identical(own, names) && setequal(own, names)) {
    abort(
      "`sites` and the model's matrix list the same names in different orders. Sort them alike."
    )
  }
  sites
}

count_sites <- function(model, sites) {
  if (is.null(sites)) length(model_columns(model)) else nrow(sites$coordinates)
}

site_names <- function(model, sites) {
  names <- rownames(sites$coordinates)
  if (is.null(names)) names(model_columns(model)) else names
}

# Each set of names by which data may refer to the sites.
site_labels <- function(model, sites) {
  c(list(site_names(model, sites)), sites$aliases)
}

model_callbacks <- function(model, sites) {
  callbacks <- family_of(model)$callbacks
  if (!is.null(callbacks)) callbacks(model, sites)
}

#' @export
format.maxsim_model <- function(x, ...) {
  role <- dependence_role(x)
  size <- if (is.null(role)) length(model_columns(x)) else 0
  values <- own_coef(x)
  c(
    paste0(
      family_of(x)$label, " model", if (size > 0) paste(" in", count_of(size, "dimension")),
      if (length(values) > 0) paste0(": ", format_values(values))
    ),
    if (!is.null(role)) paste0("  ", format_dependence(x[[role]], role))
  )
}

#' @export
print.maxsim_model <- function(x, ...) print_lines(x)
