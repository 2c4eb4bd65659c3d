/* The stored record of a profile's fit. Lengths are in the profile's own units, and x starts from 0.
 *
 *   profile_fit.json  rows, period, eps, modes, cutoff, residuals and more; docs/own-geometry.md lists them
 *   profile_fit.csv   x,data,fit: the gap at the points, thinned if there are very many
 *   profile_wall.csv  x,gap: the fitted wall at even steps, or its vertices
 */
#ifndef TG_APP_OUTPUT_PROFILE_TABLES_H
#define TG_APP_OUTPUT_PROFILE_TABLES_H

#include "geometry/profile/measured.h"
#include "text/phrase.h"

/* What the names start with, for the upper wall and for the lower. */
enum { TG_PROFILE_SIDES = 2 };
extern const char *const tg_profile_sides[TG_PROFILE_SIDES];

TgStatus TgWriteProfileFits(const TgMeasured *measured, const char *folder);
bool TgHasProfileFit(const char *folder, const char *side);

/* Removes these files and those made from them, if a fit is stored there. */
TgStatus TgRemoveProfileFits(const char *folder);

/* To follow a number: " mm", or "" if the unit is not known. */
TgPhrase TgProfileUnit(const TgProfileColumn *column);

#endif
