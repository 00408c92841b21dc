/* Sparing the survey of thousands of files that are alike. A file's times and packing are kept in
 * the cache, with a digest of the rest. They stand for its header only while its inode, size and
 * times of change are the same, and only after a file with the same digest has been surveyed in
 * full: all else is taken from that one. Every function accepts NULL, and then does nothing. */
#ifndef LTVE_READ_REMEMBERED_H
#define LTVE_READ_REMEMBERED_H

#include "read/survey.h"

typedef struct remembered remembered;

/* What is known of the survey's files, under its options. NULL if memory has run out. */
remembered *remembered_open(const survey *found);

/* Adds a file's layers and frames as its survey would, if it can. */
ltve_status remembered_recall(remembered *known, survey *found, size_t file, bool *recalled,
                              ltve_error *error);

/* For the file that has just been surveyed. */
void remembered_add(remembered *known, const visit *at);

/* Stores what is new. A failure to do so is only worth a note. */
void remembered_close(remembered *known, const observer *watcher);

#endif
