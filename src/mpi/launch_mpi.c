#include "cli/launch.h"

#include <mpi.h>
#include <omp.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

/* Most failures, such as a mistyped option, strike every rank. The others wait this long for the
 * first to end the job, so that the message appears once. */
enum { FIRST_RANK_GRACE_SECONDS = 2 };

static process_team team;

/* MPI_Allreduce would spin, and take a core from a rank that still has work. */
static size_t sum_over_ranks(size_t value)
{
    unsigned long own = value, total = 0;
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallreduce(&own, &total, 1, MPI_UNSIGNED_LONG, MPI_SUM, MPI_COMM_WORLD, &request);
    int done = 0;
    while (MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && !done)
        nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return total;
}

/* Ranks that the launcher has not bound to cores would each start a thread on every core. */
static void share_cores(void)
{
    MPI_Comm node = MPI_COMM_NULL;
    int neighbours = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &neighbours);
    MPI_Comm_free(&node);
    int share = (int)sysconf(_SC_NPROCESSORS_ONLN) / neighbours;
    if (!getenv("OMP_NUM_THREADS") && share < omp_get_max_threads())
        omp_set_num_threads(share > 1 ? share : 1);
}

/* Under another MPI's launcher every rank believes itself alone, and would do the whole job. */
static void require_matching_launcher(void)
{
    static const char *const job_sizes[] = {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"};
    for (size_t i = 0; team.size == 1 && i < COUNT_OF(job_sizes); i++) {
        const char *launched = getenv(job_sizes[i]);
        if (launched && strtol(launched, NULL, 10) > 1) {
            launch_fail("the launcher is from another MPI than ltve-mpi, so the ranks cannot find "
                        "each other; run `make mpi MPICC=...` with the launcher's own mpicc",
                        EXIT_FAILURE);
            exit(EXIT_FAILURE);
        }
    }
}

const process_team *launch_begin(int *argc, char ***argv)
{
    int provided = 0, rank = 0, size = 1;
    MPI_Init_thread(argc, argv, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    share_cores();
    team = (process_team){(size_t)rank, (size_t)size, sum_over_ranks};
    require_matching_launcher();
    return &team;
}

void launch_end(void)
{
    sum_over_ranks(0); /* the first rank may still be joining the parts */
    MPI_Finalize();
}

void launch_fail(const char *message, int exit_status)
{
    if (team.rank == 0) {
        fprintf(stderr, "ltve: %s\n", message);
    } else {
        sleep(FIRST_RANK_GRACE_SECONDS);
        fprintf(stderr, "ltve: rank %zu: %s\n", team.rank, message);
    }
    if (team.size > 1) {
        /* The launcher's own notice would otherwise overtake the message that it forwards. */
        nanosleep(&(struct timespec){.tv_nsec = 300000000}, NULL);
        MPI_Abort(MPI_COMM_WORLD, exit_status);
    }
    MPI_Finalize();
}
