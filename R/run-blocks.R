# Replicates are drawn in blocks, each with its own random stream. The blocks depend on the size of
# the job and never on the threads, and so does the result.

# The most rows in a block: about 8 MB of values.
block_rows <- function(columns) {
  max(2, min(4096, 2^20 %/% max(columns, 1)))
}

# Enough blocks to share among threads, but no fewer rows than batches of fields need. No block has
# a single row unless n is 1, because R would drop its dimensions inside `reduce`.
count_blocks <- function(n, columns) {
  wanted <- max(n / block_rows(columns), min(64, n / 128), 8)
  as.integer(max(1, min(4 * ceiling(wanted / 4), n %/% 2)))
}

# The blocks held at once for `reduce`.
wave_blocks <- function(control) {
  4L * control$threads
}
