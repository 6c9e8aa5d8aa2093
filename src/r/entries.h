/* The routines that R calls. Each takes one named list, and runs inside host_run(). */
#ifndef MAXSIM_ENTRIES_H
#define MAXSIM_ENTRIES_H

#include "r/host.h"

host_body r_first_copies, r_remoteness, r_maximin;
host_body r_tabulate, r_factorise, r_covariances;
host_body r_simulate, r_from_frechet, r_gev_logs;
host_body r_exponent_exact, r_exponent_estimate, r_empirical_coef, r_uniform_scores;
host_body r_marginal_tables, r_convert_native, r_draw_offsets;
host_body r_assess, r_minimal_variance;
host_body r_close_tuples, r_log_likelihood, r_pair_likelihood, r_log_orthant;
host_body r_embed, r_fft, r_simulate_table, r_binned_coefs;
host_body r_fingerprint, r_block_maxima, r_distinct;

#endif
