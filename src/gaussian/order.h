/* Orders in which to visit sites; see Guinness (2018), Technometrics 60, 415-429. */
#ifndef MAXSIM_ORDER_H
#define MAXSIM_ORDER_H

#include "gaussian/sites.h"

/* Each site's separation from the middle of all sites, up to a constant. */
void site_remoteness(const site_set *sites, double *remoteness);

/* Starts in the middle, then always takes the site farthest from those already taken. */
void order_maximin(job *work, const site_set *sites, int *order);

#endif
