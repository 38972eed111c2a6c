#!/bin/sh
# deb.sh FOLDER VERSION ABI: packs the installation in FOLDER/root into a .deb beside FOLDER.
set -eu
if ! command -v dpkg-shlibdeps >/dev/null; then
    echo 'A Debian package needs dpkg-dev. On Debian, run `make deps deb`.' >&2
    exit 1
fi
version=$2 abi=$3
maintainer="${DEBFULLNAME:-ustm maintainers} <${DEBEMAIL:-maintainers@ustm.example}>"
# DEBEMAIL may hold the name too, as it may for Debian's own tools.
case ${DEBEMAIL:-} in *'<'*) maintainer=$DEBEMAIL ;; esac

cd "$1"
rm -f root/usr/bin/ustm-mpi # it belongs with a cluster's own MPI
strip --strip-unneeded --remove-section=.comment root/usr/bin/ustm root/usr/lib/libustm.so.*
strip --strip-debug --remove-section=.comment root/usr/lib/libustm.a
gzip -9n root/usr/share/man/man1/ustm.1
gzip -9n >root/usr/share/doc/ustm/changelog.gz <<END
ustm ($version) unstable; urgency=medium

  * Release $version. The manual is in /usr/share/doc/ustm.

 -- $maintainer  $(date -uR -d "@${SOURCE_DATE_EPOCH:-$(date +%s)}")
END

mkdir debian root/DEBIAN
: >debian/control
libraries=$(dpkg-shlibdeps -O root/usr/bin/ustm root/usr/lib/libustm.so.*)
architecture=$(dpkg --print-architecture)
cat >root/DEBIAN/control <<END
Package: ustm
Version: $version
Architecture: $architecture
Maintainer: $maintainer
Section: science
Priority: optional
Installed-Size: $(du -sk root/usr | cut -f1)
Depends: ${libraries#shlibs:Depends=}, gnuplot-nox | gnuplot, python3:any (>= 3.9), python3-numpy
Recommends: fonts-dejavu-core, fonts-liberation
Description: simulator and designer of unitary space-time codes
 Measures block and bit error rates of noncoherent MIMO links by Monte Carlo
 simulation and importance sampling, plots them beside their predictions, and
 optimises new constellations. With the library libustm and its Python package.
END
echo "libustm $abi ustm (>= $version)" >root/DEBIAN/shlibs
echo 'activate-noawait ldconfig' >root/DEBIAN/triggers
printf '#!/bin/sh\nset -e\nrm -rf /usr/lib/python3/dist-packages/ustm/__pycache__\n' >root/DEBIAN/prerm
chmod +x root/DEBIAN/prerm
(cd root && find usr -type f -exec md5sum {} + | sort -k2 >DEBIAN/md5sums)
chmod -R u+rwX,go=rX root
dpkg-deb --root-owner-group -Zxz -z1 --build root ustm.deb >/dev/null
mv ustm.deb "../ustm_${version}_$architecture.deb"
echo "Package: $(dirname "$1")/ustm_${version}_$architecture.deb"
