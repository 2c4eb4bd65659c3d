/* A figure becomes a script for gnuplot. */
#ifndef TG_APP_PLOTS_SCRIPT_H
#define TG_APP_PLOTS_SCRIPT_H

#include "app/plots/description.h"
#include "app/plots/gnuplot.h"

/* The figure has a panel, each axis has its range, and the entries are the whole legend. The caller frees
 * script->text, even after a failure. */
TgStatus TgWriteScript(const TgFigure *figure, const TgFigureStyle *style, TgScript *script);

#endif
