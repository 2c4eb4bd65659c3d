/* Flux, load, drag and pressure, from a folder's si.csv or, without that, its quantities.csv. */
#ifndef TG_APP_OUTPUT_VALUE_BLOCKS_H
#define TG_APP_OUTPUT_VALUE_BLOCKS_H

#include "app/output/document.h"
#include "app/output/phrase.h"

/* One case gets Stokes beside Reynolds, and several get a row each, up to most_rows. A journal's load and
 * attitude are shown only on request. */
TgStatus TgAddValues(TgDocument *document, const char *folder, size_t most_rows, bool as_journal);

/* A fraction as "+1.23%"; "-" for NaN. */
TgPhrase TgPercent(double fraction, bool is_signed);

#endif
