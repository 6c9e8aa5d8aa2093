#' Simulation by extremal functions
#'
#' The exact algorithm of Dombry, Engelke and Oesting (2016), and the default of [rmaxima()]. It
#' visits the `N` sites in turn and finds the function that gives the maximum at each, with `N`
#' proposals per replicate on average.
#'
#' Nearly all proposals are rejected, and mostly at a site next to the one being visited. With
#' `screen = TRUE` a proposal is drawn at such sites first, one at a time, and only a survivor is
#' completed, conditionally on those values. This changes the order in which values are drawn and
#' not their law. Neither `order` nor `screen` affects exactness.
#'
#' @param order The order of the visits:
#'   * `"maximin"`: from the middle, then always the site farthest from those visited. Screens
#'     work best with it.
#'   * `"given"`: as in `sites`.
#'   * `"coordinate"`: by the first coordinate, then the second, and so on.
#'   * `"middle_out"`: by distance from the middle.
#'   * `"random"`: drawn once for all replicates.
#'   * A permutation of `1:N`.
#' @param steps Stop after this many distinct sites. The result is then exact at those sites only,
#'   and may be too low at the others.
#' @param screen `FALSE` draws every proposal at all sites, as the original algorithm does.
#' @return A `maxsim_method` object.
#' @inherit model_brown_resnick references
#' @family methods
#' @examples
#' model <- model_brown_resnick(vario_power(10))
#' colMeans(simulate(model, 100, sites = 1:50)$cost)
#' plain <- method_extremal(order = "given", screen = FALSE)
#' colMeans(simulate(model, 100, sites = 1:50, method = plain)$cost)
#' @export
method_extremal <- function(order = "maximin", steps = Inf, screen = TRUE) {
  if (!identical(steps, Inf)) steps <- check_count(steps, "steps", min = 1)
  new_method("extremal",
    order = check_order(order), steps = steps, screen = check_flag(screen, "screen")
  )
}

# A method's fields are its `family` and the arguments of its constructor, method_<family>().
new_method <- function(family, ...) {
  new_object(list(family = family, ...), c(paste0("maxsim_", family), "maxsim_method"))
}

check_method <- function(method) {
  method <- check_object(method, "method", "maxsim_method", "a method such as method_extremal()")
  rebuild(method, "method", "method_")
}

#' @export
format.maxsim_extremal <- function(x, ...) {
  paste0(
    "Extremal functions in ", if (is.character(x$order)) x$order else "a chosen", " order, ",
    if (x$screen) "screened" else "unscreened",
    if (is.finite(x$steps)) paste(", stopped after", count_of(x$steps, "site"))
  )
}

#' @export
print.maxsim_method <- function(x, ...) print_lines(x)
