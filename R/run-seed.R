# R's random stream. Its state is NULL until it is first used.

get_stream <- function() {
  globalenv()$.Random.seed
}

set_stream <- function(state) {
  global <- globalenv()
  if (!is.null(state)) {
    global[[".Random.seed"]] <- state
  } else if (!is.null(get_stream())) {
    rm(".Random.seed", envir = global)
  }
}

# Sets the seed, and returns the function that undoes this.
use_seed <- function(seed, ...) {
  before <- get_stream()
  set.seed(seed, ...)
  function() set_stream(before)
}

# A stream for the user's functions in one part of a job, the same wherever that part runs.
use_part_seed <- function(uniform, part) {
  use_seed(floor(uniform * 2^30) + part, "Mersenne-Twister", "Inversion", "Rejection")
}

# The attribute "seed" of simulate(), once any `seed` has been set.
seed_record <- function(seed) {
  if (!is.null(seed)) {
    return(structure(seed, kind = as.list(RNGkind())))
  }
  if (is.null(get_stream())) stats::runif(1)
  get_stream()
}
