/* The functions behind the rows of FAMILIES, by the file that defines them. Those that take
 * `parameters` are a Family's `build`. docs/model.md defines the words. */
#pragma once

#include "codes/code.h"

/* named.c: group codes, and the codes that Han and Rosenthal print, with their misprints corrected.
 */
Code named_sl2f5(void);
Code named_sl2f3(void);
Code named_g21_4(void);
Code named_k240(void);
Code named_hr_sum_121(void);
Code named_hr_25db_121(void);
Code named_hr_5db_3(void);
Code named_hr_product_63(void);

/* square.c: square codes for one or two symbols. */

/* cyclic:L:u1,...,uM. Word l is diag(exp(2 pi i u_m l / L)). */
Status square_build_cyclic(char *const *parameters, Code *code, Error *error);

/* dpsk:L, which is cyclic:L:1, with Gray labels if L is a power of two. */
Status square_build_dpsk(char *const *parameters, Code *code, Error *error);

/* orthogonal:Q. Word k Q + k' is [a, b; -conj b, conj a] / sqrt 2, where a and b are the Q-th roots
 * of unity number k and k'. */
Status square_build_orthogonal(char *const *parameters, Code *code, Error *error);

/* alamouti:Q, of Tarokh and Jafarkhani: the same words, with Gray labels on each symbol. */
Status square_build_alamouti(char *const *parameters, Code *code, Error *error);

/* adsm:M:Q, the algebraic differential spatial modulation of Rajashekar, Ishikawa and others. Word
 * k M + j is exp(2 pi i k / Q) A^j, and carries j and then the Gray label of k. */
Status square_build_adsm(char *const *parameters, Code *code, Error *error);

/* parametric:L:k1,k2,k3, of Liang and Xia. */
Status square_build_parametric(char *const *parameters, Code *code, Error *error);

/* groups.c: the fixed-point-free groups and related sets of A. Shokrollahi, B. Hassibi, B. Hochwald
 * and W. Sweldens, "Representation Theory for High-Rate Multiple-Antenna Code Design", and Hughes's
 * quaternion groups. All have natural labels. */
Status groups_build_quaternion(char *const *parameters, Code *code, Error *error); /* :L */
Status groups_build_g(char *const *parameters, Code *code, Error *error);          /* :m:r */
Status groups_build_set_s(char *const *parameters, Code *code, Error *error); /* :m:s:u1,...,un */
Status groups_build_e(char *const *parameters, Code *code, Error *error);     /* :m */
Status groups_build_f(char *const *parameters, Code *code, Error *error);     /* :m */
Status groups_build_j(char *const *parameters, Code *code, Error *error);     /* :m */

/* systematic.c: B. Hochwald, T. Marzetta, T. Richardson, W. Sweldens and R. Urbanke, "Systematic
 * Design of Unitary Space-Time Constellations". Words are columns of the DFT matrix, with each row
 * multiplied by a root of unity. */

/* systematic:M:L:u1,...,uT[:c1,...,cM[:K]]. Word l, for l below K, is the columns c with row t
 * multiplied by exp(2 pi i u_t l / L). */
Status systematic_build(char *const *parameters, Code *code, Error *error);

/* systematic-linear:M:Q:V. Row t is multiplied by exp(2 pi i x_t / Q), where x is a codeword of the
 * linear code with generator matrix [I, V]. Word l encodes the base-Q digits of l, highest first.
 */
Status systematic_build_linear(char *const *parameters, Code *code, Error *error);

/* grassmannian.c: general codes. The first three map Gray-labelled levels to subspaces; word l
 * carries l, and parameters that make two words of a list equal are refused. They and pilot-qam
 * have a formula, and a list if it is short enough. The lists are made here, in plain double
 * precision. */

/* cube-split:T:B, of Ngo, Decurninge, Guillaud and Yang. */
Status grassmannian_build_cube_split(char *const *parameters, Code *code, Error *error);

/* grass-lattice:T:M:B:alpha, of Cuevas and others. */
Status grassmannian_build_lattice(char *const *parameters, Code *code, Error *error);

/* exp-map:T:M:B[:g], of Kammoun, Cipriano and Belfiore, with the scales of Cuevas's Grassbox. */
Status grassmannian_build_exp_map(char *const *parameters, Code *code, Error *error);

/* isotropic:T:M. Word l is columns l M to l M + M - 1 of the T x T identity. */
Status grassmannian_build_isotropic(char *const *parameters, Code *code, Error *error);

/* qam.c: pilot-qam:T:M:Q, the coherent scheme that noncoherent codes are compared with. The words
 * are [sqrt(M / T) I; S / sqrt(T)], where S holds Gray-labelled Q-QAM symbols of mean power 1,
 * column by column. They are not unitary. */
Status pilot_qam_build(char *const *parameters, Code *code, Error *error);

/* symbols.c: Q words of 1 x 1 and mean power 1, which are not taken for unitary. */

/* psk:Q. Word l is exp(2 pi i l / Q), with Gray labels if Q is a power of two. */
Status symbols_build_psk(char *const *parameters, Code *code, Error *error);

/* qam:Q, for a power of 4. Word l carries l, as two Gray-labelled levels. */
Status symbols_build_qam(char *const *parameters, Code *code, Error *error);

/* unipolar-pam:Q. Word l is in proportion to l, and carries l. */
Status symbols_build_unipolar_pam(char *const *parameters, Code *code, Error *error);

/* random.c: random:M:L[:T[:seed]], independent and isotropically distributed unitary words. */
Status random_build(char *const *parameters, Code *code, Error *error);
