/* The steps of TgMeasuredCreate. */
#ifndef TG_GEOMETRY_PROFILE_PROFILE_PRIVATE_H
#define TG_GEOMETRY_PROFILE_PROFILE_PRIVATE_H

#include "geometry/profile/measured.h"

/* A profile with its points alone. The caller destroys it, even after a failure. */
TgStatus TgProfileRead(const TgProfileSource *source, TgProfile **profile);
void TgProfileDestroy(TgProfile *profile);

/* Replaces any earlier fit. */
TgStatus TgProfileFit(TgProfile *profile, const TgProfileSource *source, const TgProfileSettings *settings,
                      TgProfileValues values);

/* Sets the wall, and the outline if there is one. period is 0 if it is not given. */
TgStatus TgProfileFindSurface(TgProfile *profile, const TgProfileSettings *settings, double period);

/* Sets the channel, and the profiles' changes. */
TgStatus TgMeasuredPlace(TgMeasured *measured);

/* The profile is a wall of the gap, as placed. */
TgFitChange TgProfileChange(const TgProfile *profile, const TgGap *gap, TgPlacement in_gap);

#endif
