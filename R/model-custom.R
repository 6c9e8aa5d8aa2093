#' A model of your own
#'
#' Any max-stable vector is determined by the laws \eqn{P_k}. If \eqn{Y} is a spectral vector with
#' means 1, then \eqn{P_k} is the law of \eqn{Y / Y_k} when outcomes are weighted by \eqn{Y_k}. Give
#' a sampler of these laws, and the exact algorithms apply.
#'
#' `sample` is called for many draws at a time, and keeps the work on one thread. maxsim checks what
#' it returns, but cannot check that the laws for different sites belong to one model.
#'
#' @param sample A function of `n` and `site` that returns an `n` by `dim` matrix of independent
#'   draws from \eqn{P_{site}}: finite, not negative, and 1 in column `site`.
#' @param dim The number of variables.
#' @inherit model_brown_resnick return
#' @references
#' Dombry, C., Engelke, S. and Oesting, M. (2016). Exact simulation of max-stable processes.
#' *Biometrika* 103, 303-317. \doi{10.1093/biomet/asw008}
#' @family models
#' @examples
#' # Y has independent standard exponentials; weighting turns one of them into a gamma variable.
#' model <- model_custom(function(n, site) {
#'   y <- matrix(rexp(3 * n), n)
#'   y[, site] <- rgamma(n, shape = 2)
#'   y / y[, site]
#' }, dim = 3)
#' rmaxima(2, model)
#' @export
model_custom <- function(sample, dim) {
  new_model("custom", sample = check_function(sample, "sample"), dim = check_dim(dim))
}

family_custom <- list(
  label = "Custom",
  columns = function(model) seq_len(model$dim),
  core = function(model, sites) {
    list(family = "custom", by_site = list(label = as.double(seq_len(model$dim))))
  },
  callbacks = function(model, sites) {
    list(sample = function(request) {
      n <- as.integer(request[1])
      site <- as.integer(request[2])
      draws <- call_user(model$sample, "sample", n, site)
      draws <- check_returned(draws, "sample", n, model$dim, min = 0)
      own <- draws[(site - 1) * n + seq_len(n)]
      if (any(abs(own - 1) > 1e-8)) {
        abort(
          "`sample` must return 1 in column `site`, not ", own[which.max(abs(own - 1))],
          ". Divide each row by its value there."
        )
      }
      draws
    })
  }
)
