/* What a solve's settings mean, and which are refused. */
#ifndef TG_VALIDATE_SETTINGS_H
#define TG_VALIDATE_SETTINGS_H

#include "thingap.h"

/* The errors of the higher orders leave the range of doubles well before this. */
#define TG_SMALLEST_EPS 1e-12

enum { TG_MOST_DIGITS = 16 };

/* TG_BAD_INPUT for settings that no channel allows. TgSolveForecast makes the checks that need a mesh. */
TgStatus TgSettingsCheck(double eps, const TgSettings *settings);

/* 10^-digits. */
double TgSettingsTolerance(const TgSettings *settings);

bool TgSettingsFixMesh(const TgSettings *settings);

#endif
