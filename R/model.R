# A model's fields are its `family` and the arguments of its constructor, model_<family>().
new_model <- function(family, ...) {
  new_object(list(family = family, ...), c(paste0("maxsim_", family), "maxsim_model"))
}

check_model <- function(model) {
  wanted <- "a model such as model_brown_resnick(vario_power(1))"
  rebuild(check_object(model, "model", "maxsim_model", wanted), "model", "model_")
}

family_labels <- c(
  brown_resnick = "Brown-Resnick",
  geometric_gaussian = "Geometric Gaussian",
  extremal_t = "Extremal-t",
  schlather = "Schlather"
)

# "variogram" or "correlation"; NULL for a model without a Gaussian field.
dependence_role <- function(model) {
  for (role in names(role_sill)) {
    if (!is.null(model[[role]])) {
      return(role)
    }
  }
}

dependence_of <- function(model) {
  role <- dependence_role(model)
  if (!is.null(role)) model[[role]]
}

own_arguments <- function(model) {
  unclass(model)[!names(model) %in% c("family", "format", names(role_sill))]
}

# The family that C knows, and its parameters.
core_model <- function(model) {
  UseMethod("core_model")
}

#' @export
core_model.maxsim_model <- function(model) {
  list(family = model$family, parameters = own_arguments(model))
}

#' Read and change a model's parameters
#'
#' `coef()` gives the parameters of a model and of its [dependence] as one named vector. It leaves
#' out a nugget of 0. `update()` returns the model with some of them changed, and validates it
#' again.
#'
#' @param object A model.
#' @param ... For `update()`, named values: any name in `coef(object)`, or any argument of the
#'   model's constructor or of its dependence, such as `nugget`.
#' @return A named numeric vector for `coef()`; a model for `update()`.
#' @examples
#' model <- model_extremal_t(cor_powexp(range = 0.5), df = 3)
#' coef(model)
#' update(model, range = 2, df = 1.5, nugget = 0.1)
#' @export
coef.maxsim_model <- function(object, ...) {
  object <- check_model(object)
  c(numeric(), dependence_coef(dependence_of(object)), unlist(own_arguments(object)))
}

#' @rdname coef.maxsim_model
#' @export
update.maxsim_model <- function(object, ...) {
  object <- check_model(object)
  changes <- list(...)
  role <- dependence_role(object)
  own <- c(role, names(own_arguments(object)))
  direct <- names(changes) %in% own
  if (any(direct)) object <- rebuild(object, "object", "model_", changes[direct])
  inner <- dependence_arguments(dependence_of(object))
  check_parameter_names(changes, c(inner, own))
  if (!all(direct)) object[[role]] <- update_dependence(object[[role]], role, changes[!direct])
  object
}

check_parameter_names <- function(changes, known) {
  given <- if (is.null(names(changes))) rep("", length(changes)) else names(changes)
  wrong <- given[!given %in% known | duplicated(given)]
  if (length(wrong) > 0) {
    abort(
      "update() cannot set ", if (nzchar(wrong[1])) paste0("`", wrong[1], "`") else "a bare value",
      ". Name each of ", enumerate(known, "`", "and"), " at most once."
    )
  }
}

#' @export
format.maxsim_model <- function(x, ...) {
  role <- dependence_role(x)
  values <- unlist(own_arguments(x))
  c(
    paste0(
      family_labels[[x$family]], " model",
      if (length(values) > 0) paste0(": ", format_values(values))
    ),
    if (!is.null(role)) paste0("  ", format_dependence(x[[role]], role))
  )
}

#' @export
print.maxsim_model <- function(x, ...) print_lines(x)
