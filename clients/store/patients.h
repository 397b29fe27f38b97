#pragma once

#include "clients/store/store.h"

/* No text is NULL. */
struct patient_record {
	int64_t id;
	const char *name;
	/* YYYY-MM-DD, or empty. */
	const char *born;
	/* female, male, other, or empty. */
	const char *sex;
	/* The clinic's own number for them. */
	const char *reference;
	const char *notes;
	/* The difficulty of their exams, from 1 to 3. */
	int level;
	bool has_new_walks;
};

#define PATIENT_RECORD_EMPTY ((struct patient_record){ 0, "", "", "", "", "", 2 })

struct patient_list {
	struct patient_record *items;
	size_t count;
};

/* Adds one whose id is 0, and sets it. An id is never used twice. */
bool patient_save(struct store *store, struct patient_record *patient, struct problem *problem);
bool patient_get(struct store *store, int64_t id, struct arena *arena,
                 struct patient_record *patient, struct problem *problem);
/*
 * By name, but those with new walks first: the patients whose name, date of birth or reference
 * holds every word, whatever the letter case and accents. A limit of -1 is none.
 */
bool patients_find(struct store *store, const char *words, int64_t limit, struct arena *arena,
                   struct patient_list *found, struct problem *problem);
/* Overwrites all that is stored of them. Only the id stays, so that nothing brings them back. */
bool patient_erase(struct store *store, int64_t id, struct problem *problem);
/* For inside a transaction. */
bool patient_is_erased(struct store *store, int64_t id);

/* In whole years on that day; -1 if unknown. */
int patient_age(const struct patient_record *patient, const char *day);
/* Whether this is a real date, written as YYYY-MM-DD. */
bool day_is_valid(const char *day);
