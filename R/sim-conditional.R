#' Simulate maxima given observations
#'
#' Draws the process at all sites given its values at some of them, for the Brown-Resnick, geometric
#' Gaussian, Schlather, extremal-t and skew-t models. `max_events` alone works for every model.
#'
#' A replicate takes three steps: the hitting scenario of the observed sites; for each of its
#' blocks, a function that meets the values there and stays below the others, by minimax tilting;
#' and the functions below all observations, by the screened engine. The last two are exact.
#'
#' The first is exact too if `hits` is given, or if a row has at most `enumerate` observations.
#' Beyond that it comes from a Gibbs sampler, which is **approximate**: the chain only approaches
#' its target, its block weights are estimated to about 2%, and successive rows are dependent. Rows
#' with the same values share a few chains. Each starts from a single block, runs `burn_in` sweeps
#' over the sites, and then `thin` sweeps per row.
#'
#' @inheritParams rmaxima
#' @param model A model.
#' @param values The observations on the scale of `margins`, and `NA` where there is none: a value
#'   per site, or a matrix with a row for each replicate. If they are named after the sites, those
#'   without observations may be left out.
#' @param hits `NULL`, or the known hitting scenario in the shape of `values`. Only the labels at
#'   observed sites count. A vector may also list just those.
#' @param max_events Conditions on at most this many functions giving the maxima at all sites. It
#'   works by rejection, and is an error if 20,000 tries in a row fail.
#' @param enumerate The most observations, up to 12, whose hitting scenario is drawn exactly. Each
#'   distinct row then costs `2^enumerate` small optimisations.
#' @param burn_in,thin Sweeps of the Gibbs sampler.
#' @return A matrix with a row per replicate and a column per site, in which the observed values are
#'   unchanged. If the Gibbs sampler was used, the attribute `gibbs` is a list with the number of
#'   `blocks` in each row. If all rows have the same values, it also has that number's
#'   `autocorrelation` between successive rows, which should be near 0, and Gelman and Rubin's
#'   `rhat` between the chains, which should be near 1. Raise `thin` and `burn_in` otherwise.
#' @inherit model_extremal_skew_t references
#' @examples
#' model <- model_brown_resnick(vario_power(range = 15, smooth = 1.3))
#' sites <- sites_grid(1:20, 1:20)
#' values <- replace(rep(NA, 400), c(65, 116, 290, 344), c(36, 31, 33, 29))
#' celsius <- margins_gev(30, 2, -0.2)
#' z <- rmaxima_given(200, model, sites, values, margins = celsius)
#'
#' before <- par(mfrow = c(1, 3))
#' for (p in c(0.05, 0.5, 0.95)) {
#'   image(1:20, 1:20, matrix(apply(z, 2, quantile, p), 20),
#'     zlim = c(26, 39), col = hcl.colors(50), main = paste("Quantile", p), xlab = "x", ylab = "y"
#'   )
#'   points(as.matrix(sites)[!is.na(values), ], pch = 16)
#' }
#' par(before)
#'
#' rmaxima_given(2, model, sites = 1:5, max_events = 1)
#' @export
rmaxima_given <- function(n, model, sites = NULL, values = NULL, hits = NULL, max_events = Inf,
                          margins = "frechet", enumerate = 10, burn_in = 20, thin = 2,
                          threads = getOption("maxsim.threads", 2L), progress = interactive()) {
  n <- check_count(n, "n")
  margins <- check_margins(margins)
  model <- check_model(model)
  sites <- check_model_sites(model, sites)
  if (!identical(max_events, Inf)) max_events <- check_count(max_events, "max_events", min = 1)
  control <- new_control(threads, progress)
  on.exit(control$finish())
  given <- check_given(values, hits, n, model, sites, margins)
  demand <- list(n = n, bytes = function(columns) 12 * n * columns)
  core <- if (length(given$columns) > 0) density_core else family_of(model)$core
  setup <- new_setup(
    model, sites, "maximin", demand, control$threads,
    leading = given$columns, core = core(model, sites)
  )
  algorithm <- c(conditions_at_sites(given, setup$column_site, max_events), list(
    enumerated = check_count(enumerate, "enumerate", max = 12),
    burn_in = check_count(burn_in, "burn_in"), thin = check_count(thin, "thin", min = 1)
  ))
  check_table_memory(algorithm$given, copies = 6 * control$threads)
  sampler <- list(
    model = model, sites = sites, names = site_names(model, sites), setup = setup,
    algorithm = algorithm
  )
  restore_observed(run_conditional(sampler, n, margins, control), given, setup$column_site, margins)
}

# The `columns` with observations, and there the `values`, their unit Frechet `z` and the `hits`.
check_given <- function(values, hits, n, model, sites, margins) {
  n_sites <- count_sites(model, sites)
  if (is.null(values)) values <- rep(NA_real_, n_sites)
  if (is.logical(values) && all(is.na(values))) values[] <- NA_real_
  values <- check_data(values, "values")
  if (!is.matrix(values)) values <- t(values)
  given <- colnames(values)
  values <- in_site_order(values, site_labels(model, sites), "values", some = TRUE)
  if (ncol(values) != n_sites || !nrow(values) %in% c(1, n)) {
    wanted <- paste(n_sites, "values, or a", n, "x", n_sites, "matrix, with NA where unknown")
    abort_argument("values", wanted, drop(values))
  }
  # The same values mean other unit Frechet ones in each row.
  if (nrow(values) == 1 && margins_rows(margins) > 1) values <- values[rep(1, n), , drop = FALSE]
  columns <- which(colSums(!is.na(values)) > 0)
  if (length(columns) > 0) check_conditionable(model)
  z <- frechet_inside(values, margins, site_labels(model, sites))
  if (!is.null(hits)) {
    hits <- check_given_hits(hits, values, columns, given)[, columns, drop = FALSE]
  }
  list(
    columns = columns, values = values[, columns, drop = FALSE], z = z[, columns, drop = FALSE],
    hits = hits
  )
}

check_conditionable <- function(model) {
  if (!can(model, "conditional")) {
    abort(
      "A ", family_of(model)$label, " model cannot be conditioned on `values`. That takes a ",
      "Brown-Resnick, geometric Gaussian, Schlather, extremal-t or skew-t model."
    )
  }
}

frechet_inside <- function(values, margins, labels) {
  if (identical(margins, "native")) margins <- "frechet"
  z <- convert_to_frechet(values, "values", margins, labels)
  if (any(is.na(z) & !is.na(values))) {
    abort("`margins` are NA where `values` are given. Set those to NA.")
  }
  check_support(values, z < 1e-100 | z > 1e100, "values", "marginal")
  z
}

check_given_hits <- function(hits, values, columns, given) {
  if (length(columns) == 0) {
    abort("`hits` is the partition of the observed sites. Give `values` too.")
  }
  if (is.atomic(hits) && is.null(dim(hits))) {
    known <- seq_len(ncol(values)) %in% columns
    if (!is.null(given)) known <- given %in% colnames(values)[columns]
    if (length(hits) == sum(known) && !all(known)) {
      hits <- unname(hits)[match(seq_along(known), which(known))]
    }
    hits <- matrix(hits, nrow(values), length(hits), byrow = TRUE, list(NULL, names(hits)))
  }
  check_hits(hits, values, given)
}

# The observations by distinct site, in the order of the setup.
conditions_at_sites <- function(given, column_site, max_events) {
  site <- column_site[given$columns]
  merge <- function(x, name) {
    merged <- matrix(NA_real_, nrow(x), max(site, 0))
    for (j in seq_along(site)) {
      clash <- which(abs(merged[, site[j]] - x[, j]) > 1e-12)
      if (length(clash) > 0) {
        abort(
          "Columns ", enumerate(given$columns[site == site[j]], "", "and"), " are one site, but `",
          name, "` differs between them in row ", clash[1], ". Keep one."
        )
      }
      merged[!is.na(x[, j]), site[j]] <- x[!is.na(x[, j]), j]
    }
    merged
  }
  log_z <- merge(log(given$z), "values")
  hits <- if (!is.null(given$hits)) {
    label_rows(
      merge(replace(given$hits, is.na(given$z), NA), "hits")
    )
  }
  if (max(hits, 0, na.rm = TRUE) > max_events) {
    abort("`hits` has ", max(hits, na.rm = TRUE), " events, more than `max_events`. Raise it.")
  }
  list(
    given = ncol(log_z), by_row = nrow(log_z) != 1, log_z = t(log_z),
    hits = if (!is.null(hits)) t(hits), max_events = as.double(max_events)
  )
}

run_conditional <- function(sampler, n, margins, control) {
  plan <- sampler$algorithm
  if (!is.null(plan$hits) || max(colSums(!is.na(plan$log_z)), 0) <= plan$enumerated) {
    return(.Call(C_simulate_given, run_request(sampler, n, margins, control)))
  }
  # Each block is a chain with its own burn-in, so rows that could share one use few.
  chains <- count_blocks(n, length(sampler$setup$column_site))
  if (!plan$by_row) chains <- as.integer(min(chains, max(4, n %/% 500)))
  result <- .Call(C_simulate_given, run_request(sampler, n, margins, control, TRUE, blocks = chains))
  blocks <- result$cost[, 4]
  chain <- ceiling(seq_len(n) * chains / n)
  structure(result$values, gibbs = c(
    list(blocks = blocks), if (!plan$by_row && n >= 4 * chains) chain_diagnostics(blocks, chain)
  ))
}

chain_diagnostics <- function(trace, chain) {
  centred <- trace - stats::ave(trace, chain)
  if (all(trace == trace[1])) {
    return(list(autocorrelation = 0, rhat = 1))
  }
  neighbours <- (centred[-1] * centred[-length(centred)])[diff(chain) == 0]
  list(
    autocorrelation = if (any(centred != 0)) mean(neighbours) / mean(centred^2) else 1,
    rhat = sqrt(mean((trace - mean(trace))^2) / mean(centred^2))
  )
}

# The way to unit Frechet and back may have changed the last digit.
restore_observed <- function(result, given, column_site, margins) {
  for (j in seq_along(given$columns)) {
    column <- given$columns[j]
    if (margins_size(margins) == 1) column <- which(column_site == column_site[column])
    known <- rep_len(given$values[, j], nrow(result))
    result[!is.na(known), column] <- known[!is.na(known)]
  }
  result
}
