#include "common/cores.h"
#include "tests/support/study.h"

#include <signal.h>

#define MPIRUN "sh \"$MPIRUN_SCRIPT\" -n "
#define RANK "${OMPI_COMM_WORLD_RANK:-$PMI_RANK}"
#define RUN " ustm-mpi run s.ini --no-plot --threads 1 "

TEST(ranks_do_not_change_the_bytes) {
    write_study();
    write_file("s.ini",
               format("%s[code memory]\nsource = dpsk:4\nmodulation = differential\n"
                      "receiver = feedback, multiple-symbol\nwindow = 4\nblocks = 20001\n"
                      "[code coded]\nsource = dpsk:8\nouter_code = nr-ldpc:20:61\nblocks = 3001\n",
                      read_file("s.ini")));
    program_expect(0, "ustm run s.ini --no-plot -o plain");
    for (int ranks = 1; ranks <= 3; ranks++) {
        program_expect(0, format(MPIRUN "%d" RUN "-o ranks --overwrite", ranks));
        assert_same_results("plain", "ranks");
        assert_string_equal(read_file("plain/codes/fresh.ustm"),
                            read_file("ranks/codes/fresh.ustm"));
    }
    program_expect(0, MPIRUN "3" RUN "-o resumed --set simulation.precision=0.1");
    program_expect(0, MPIRUN "2" RUN "-o resumed --resume --threads 2");
    assert_same_results("plain", "resumed");
}

/* The second rank starts in a folder that has none of the files. A script moves it there, since
 * the mpirun of Open MPI 5.0.7 crashes when it is given two programs. */
TEST(only_rank_0_touches_files) {
    const char *design = "design --start start.ustm --criterion product --effort 0.01 --threads 1 "
                         "--built-in-starts no";
    program_expect(
        0, format("mkdir empty && ustm convert cyclic:12:1,5 start.ustm && ustm %s -o one.ustm",
                  design));
    write_file("rank.sh", "[ " RANK " = 0 ] || cd empty || exit\nexec \"$@\"\n");
    program_expect(0, format(MPIRUN "2 sh rank.sh ustm-mpi %s -o two.ustm && rmdir empty", design));
    assert_string_equal(read_file("one.ustm"), read_file("two.ustm"));
}

TEST(the_ranks_start_from_the_same_built_in_code) {
    const char *design = "design --transmit-antennas 2 --size 30 --criterion union --design-snr-db "
                         "20 --threads 1 --quiet";
    program_expect(0, format("ustm %s --effort 0.01 -o one.ustm", design));
    program_expect(0, format(MPIRUN "2 ustm-mpi %s --effort 0.01 -o two.ustm", design));
    assert_contains(read_file("one.ustm"), "start: the built-in code");
    assert_string_equal(read_file("one.ustm"), read_file("two.ustm"));
    program_expect(0, format(MPIRUN "2 ustm-mpi %s --time-limit 0.1 -o timed.ustm", design));
}

TEST(bad_input_is_reported_once) {
    write_file("s.ini", "[simulation]\nsnr = 1\n");
    const char *first = strstr(program_expect(2, MPIRUN "2" RUN).err, "unknown key");
    REQUIRE(first && !strstr(first + 1, "unknown key"));
}

TEST(a_rank_that_dies_ends_the_run_and_spoils_nothing) {
    write_endless();
    write_file("rank.sh", "echo $$ >pid." RANK "\nexec \"$@\"\n");
    const pid_t process = program_start("exec " MPIRUN "2 sh rank.sh" RUN "-o out");
    await_text("out/results.csv", "a,a,30,33.01029996,1,plain,");
    const long victim = strtol(read_file("pid.1"), NULL, 10);
    REQUIRE(victim > 1 && kill((pid_t)victim, SIGKILL) == 0);
    const Ran ran = program_wait(process);
    assert_int_not_equal(ran.status, 0);
    if (strstr(program_run("${USTM_MPIRUN:-mpirun} --version").out, "HYDRA"))
        assert_contains(ran.out, "BAD TERMINATION"); /* MPICH kills the others unwarned */
    else
        assert_contains(ran.err, "an MPI rank has died");
    program_expect(0, "ustm run s.ini --no-plot -o out --resume --set simulation.max_blocks=1000");
    assert_contains(read_file("out/results.csv"), "min_errors");
}

/* taskset binds as mpirun would, whatever the MPI. */
TEST(a_rank_that_is_bound_says_so) {
    if (cores_find().affinity < 2 || program_run("taskset -c 0 true").status != 0) skip();
    write_file("s.ini", "[code a]\nsource = sl2f3\nsnr_db = 0\n");
    const char *run =
        "unset OMP_NUM_THREADS; " MPIRUN "2 taskset -c 0 ustm-mpi run s.ini --no-plot";
    const char *said = program_expect(0, run).err;
    assert_contains(said, "rank 0 is bound to 1 of this machine's");
    assert_contains(said, "each rank runs 1 thread; `mpirun --bind-to none`");
    assert_contains(program_expect(0, format("%s --threads 2", run)).err, "runs 2 threads");
    REQUIRE(!strstr(program_expect(0, format("%s --threads 1", run)).err, "is bound"));
}

int main(void) {
    setenv("MPIRUN_SCRIPT", in_checkout("tests/support/mpirun.sh"), 1);
    const struct CMUnitTest tests[] = {
        IN_SCRATCH(ranks_do_not_change_the_bytes),
        IN_SCRATCH(only_rank_0_touches_files),
        IN_SCRATCH(the_ranks_start_from_the_same_built_in_code),
        IN_SCRATCH(bad_input_is_reported_once),
        IN_SCRATCH(a_rank_that_dies_ends_the_run_and_spoils_nothing),
        IN_SCRATCH(a_rank_that_is_bound_says_so),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
