/* An entry of a batch file, a YAML mapping or a row of a table, holds the options of one sweep. */
#ifndef TG_APP_CLI_BATCH_ENTRY_H
#define TG_APP_CLI_BATCH_ENTRY_H

#include "validate/problem/options.h"

/* What an entry may hold. */
extern const TgGrammar tg_entry_grammar;

/* defaults are those that the file gives for all entries, or NULL. The visitor may change the entry. */
typedef TgStatus (*TgEntryVisitor)(void *context, TgOptions *entry, const TgOptions *defaults);

/* The option that a key or a column stands for, such as "orders" for "order"; otherwise the word itself. */
const char *TgEntryOptionName(const char *word);

#endif
