// itpp ALIST LLRS K ITERATIONS: decodes a file of log-likelihood ratios for the zero word with
// IT++, and prints the microseconds that a codeword takes and the share with a wrong information bit.
#include <itpp/itcomm.h>

#include <cstdio>
#include <ctime>
#include <fstream>

int main(int count, char **words) {
    if (count != 5) return 2;
    const itpp::LDPC_Parity parity(words[1], "alist");
    itpp::LDPC_Code code(&parity, nullptr, false);
    code.set_exit_conditions(std::stoi(words[4]));
    std::ifstream file(words[2], std::ios::binary);
    itpp::vec llrs(code.get_nvar());
    double codewords = 0, wrong = 0, ticks = 0;
    while (file.read(reinterpret_cast<char *>(llrs._data()), llrs.size() * sizeof(double))) {
        const itpp::QLLRvec input = code.get_llrcalc().to_qllr(llrs);
        itpp::QLLRvec output;
        const std::clock_t began = std::clock();
        code.bp_decode(input, output);
        ticks += std::clock() - began;
        codewords++;
        wrong += itpp::min(output.left(std::stoi(words[3]))) <= 0;
    }
    std::printf("%g %g\n", 1e6 * ticks / CLOCKS_PER_SEC / codewords, wrong / codewords);
}
