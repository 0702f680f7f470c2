// Every call of MPI.
#include <stdlib.h>
#include <unistd.h>

#include "ranks/link.h"

static long environment_number(const char *name) {
    const char *text = getenv(name);
    return text ? strtol(text, NULL, 10) : 0;
}

// "srun -n 8 --pty bash" gives the terminal to its first task, and what is typed there is alone.
static bool is_typed_in_slurm_shell(void) {
    return getenv("SLURM_PTY_PORT") && environment_number("SLURM_PROCID") == 0 &&
           environment_number("SLURM_TASK_PID") != getpid();
}

// How many processes were started, by the launchers of Open MPI, MPICH and Slurm. 0 without one.
static long launched_count(void) {
    long count = environment_number("OMPI_COMM_WORLD_SIZE");
    if (count == 0 && is_typed_in_slurm_shell() && !getenv("MPI_LOCALNRANKS")) // MPICH's mpirun
        return 0;
    if (count == 0)
        count = environment_number("PMI_SIZE");
    return count > 0 ? count : environment_number("SLURM_STEP_NUM_TASKS");
}

#ifndef HAVE_MPI

int spindrift_rank(void) { return 0; }

Status wire_open(Ranks *ranks, spindrift_group group) {
    (void)ranks;
    if (group != SPINDRIFT_WORLD)
        return BAD_INPUT("this build has no MPI, so it cannot run on a communicator");
    return launched_count() > 1
               ? BAD_INPUT("this build has no MPI, so it cannot run on %ld ranks", launched_count())
               : OK;
}

#else

#include <mpi.h>
#include <sched.h>

enum { LONGEST_MESSAGE = 1 << 30 }; // MPI counts in an int

struct Wire {
    MPI_Comm all;
    MPI_Request *requests;
    size_t room, reserved, started;
};

// A process that leaves while others may wait for it must not finalise: the launcher then ends
// them.
static int unsettled;

static Status checked(int code) {
    char text[MPI_MAX_ERROR_STRING] = "";
    int length = 0;
    if (code == MPI_SUCCESS)
        return OK;
    unsettled++;
    MPI_Error_string(code, text, &length);
    return FAILED("MPI failed: %s", text);
}

static int next_length(size_t bytes, size_t done) {
    return bytes - done < LONGEST_MESSAGE ? (int)(bytes - done) : LONGEST_MESSAGE;
}

static Status gather_all(Wire *wire, const void *item, size_t bytes, void *all) {
    if (bytes > LONGEST_MESSAGE)
        return FAILED("cannot gather %zu bytes from each rank", bytes);
    return checked(MPI_Allgather(item, (int)bytes, MPI_BYTE, all, (int)bytes, MPI_BYTE, wire->all));
}

static Status broadcast(Wire *wire, int from, void *data, size_t bytes) {
    for (size_t done = 0; done < bytes; done += LONGEST_MESSAGE)
        TRY(checked(
            MPI_Bcast((char *)data + done, next_length(bytes, done), MPI_BYTE, from, wire->all)));
    return OK;
}

static Status reduce(Wire *wire, RanksOperation operation, RanksType type, void *items,
                     size_t count) {
    MPI_Datatype types[] = {MPI_INT64_T, MPI_UINT32_T, MPI_FLOAT, MPI_DOUBLE};
    MPI_Op operations[] = {MPI_SUM, MPI_MIN, MPI_MAX};
    return checked(MPI_Allreduce(MPI_IN_PLACE, items, (int)count, types[type],
                                 operations[operation], wire->all));
}

static Status transpose(Wire *wire, const uint64_t *for_each, uint64_t *from_each) {
    return checked(MPI_Alltoall(for_each, 1, MPI_UINT64_T, from_each, 1, MPI_UINT64_T, wire->all));
}

static Status reserve(Wire *wire, const Parcel *parcels, size_t count) {
    for (size_t k = 0; k < count; k++)
        wire->reserved += parcels[k].bytes / LONGEST_MESSAGE + 1;
    if (wire->reserved <= wire->room)
        return OK;
    MPI_Request *longer = realloc(wire->requests, wire->reserved * sizeof(MPI_Request));
    TRY_MEMORY(longer);
    wire->requests = longer;
    wire->room = wire->reserved;
    return OK;
}

static Status start(Wire *wire, Parcel parcel, bool sends) {
    for (size_t done = 0; done < parcel.bytes; done += LONGEST_MESSAGE) {
        char *data = (char *)parcel.data + done;
        int length = next_length(parcel.bytes, done);
        MPI_Request *request = &wire->requests[wire->started++];
        TRY(checked(sends ? MPI_Isend(data, length, MPI_BYTE, parcel.rank, 0, wire->all, request)
                          : MPI_Irecv(data, length, MPI_BYTE, parcel.rank, 0, wire->all, request)));
    }
    return OK;
}

static Status finish(Wire *wire) {
    int count = (int)wire->started;
    wire->started = wire->reserved = 0;
    return checked(MPI_Waitall(count, wire->requests, MPI_STATUSES_IGNORE));
}

static Status collect(Wire *wire, Parcel parcel) {
    int length = 0;
    for (size_t done = 0; done < parcel.bytes; done += (size_t)length) {
        MPI_Status status;
        TRY(checked(MPI_Recv((char *)parcel.data + done, next_length(parcel.bytes, done), MPI_BYTE,
                             parcel.rank, 0, wire->all, &status)));
        TRY(checked(MPI_Get_count(&status, MPI_BYTE, &length)));
    }
    return OK;
}

static bool is_running(void) {
    int begun = 0, ended = 0;
    MPI_Initialized(&begun);
    MPI_Finalized(&ended);
    return begun && !ended;
}

static void close_wire(Wire *wire) {
    if (wire->all != MPI_COMM_NULL && is_running())
        MPI_Comm_free(&wire->all);
    free(wire->requests);
    free(wire);
    unsettled--;
}

static const WireOperations operations = {gather_all, broadcast, reduce,  transpose, reserve,
                                          start,      finish,    collect, close_wire};

int spindrift_rank(void) {
    int rank = 0;
    if (is_running())
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

static void finalise(void) {
    if (unsettled == 0 && is_running())
        MPI_Finalize();
}

static Status initialise(void) {
    int begun = 0, granted = 0, count = 0;
    MPI_Initialized(&begun);
    if (begun || launched_count() < 2)
        return OK;
    TRY(checked(MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &granted)));
    atexit(finalise);
    TRY(checked(MPI_Comm_size(MPI_COMM_WORLD, &count)));
    if (count == 1) // each would run the whole case into the same file
        return BAD_INPUT("%ld processes were started, but MPI does not join them; use the mpirun "
                         "of the MPI that Spindrift was built with",
                         launched_count());
    return OK;
}

// Each processor that this rank may use is divided among the ranks that may use it.
static Status share_processors(Ranks *ranks, MPI_Comm node) {
    cpu_set_t own;
    int users[CPU_SETSIZE];
    CPU_ZERO(&own);
    sched_getaffinity(0, sizeof own, &own);
    for (size_t k = 0; k < CPU_SETSIZE; k++)
        users[k] = CPU_ISSET(k, &own) != 0;
    TRY(checked(MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, node)));
    double share = 1e-6;
    for (size_t k = 0; k < CPU_SETSIZE; k++)
        share += CPU_ISSET(k, &own) ? 1.0 / users[k] : 0;
    if (!getenv("OMP_NUM_THREADS"))
        ranks->processors = share < 1 ? 1 : (int)share;
    return OK;
}

static Status survey_node(Ranks *ranks, MPI_Comm all) {
    MPI_Comm node = MPI_COMM_NULL;
    TRY(checked(MPI_Comm_split_type(all, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node)));
    MPI_Comm_rank(node, &ranks->node_rank);
    MPI_Comm_size(node, &ranks->node_count);
    Status status = share_processors(ranks, node);
    MPI_Comm_free(&node);
    return status;
}

static Status find_communicator(spindrift_group group, MPI_Comm *communicator) {
    *communicator = MPI_COMM_WORLD;
    if (group == SPINDRIFT_WORLD)
        return initialise();
    if (!is_running())
        return BAD_INPUT("a communicator was given, but MPI is not running");
    *communicator = group == (MPI_Fint)group ? MPI_Comm_f2c((MPI_Fint)group) : MPI_COMM_NULL;
    // Open MPI answers an unknown handle with a null pointer.
    if (*communicator == MPI_COMM_NULL || !*communicator)
        return BAD_INPUT("%lld is not the handle of a communicator; MPI_Comm_c2f gives that",
                         (long long)group);
    return OK;
}

Status wire_open(Ranks *ranks, spindrift_group group) {
    int count = 1;
    MPI_Comm given = MPI_COMM_NULL;
    TRY(find_communicator(group, &given));
    if (is_running())
        TRY(checked(MPI_Comm_size(given, &count)));
    if (count == 1)
        return OK;
    unsettled++;
    Wire *wire = ranks->link->wire = calloc(1, sizeof *wire);
    TRY_MEMORY(wire);
    ranks->link->operations = &operations;
    wire->all = MPI_COMM_NULL;
    TRY(reserve(wire, &(Parcel){0}, 1));
    // A communicator of its own keeps these messages apart from the calling program's.
    TRY(checked(MPI_Comm_dup(given, &wire->all)));
    TRY(checked(MPI_Comm_set_errhandler(wire->all, MPI_ERRORS_RETURN)));
    TRY(checked(MPI_Comm_rank(wire->all, &ranks->rank)));
    ranks->count = count;
    return survey_node(ranks, wire->all);
}

#endif
