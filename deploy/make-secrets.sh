#!/usr/bin/env bash
# Makes a deployment's certificates and tokens: one subfolder for each role,
# which Compose mounts, and a kustomization that turns each into a Secret.
set -euo pipefail

if [ $# = 0 ] || [[ $1 = -* ]]; then
	echo "usage: $0 NEW_FOLDER [DNS_NAME...]   (further names for the coordinators' certificate)" >&2
	exit 2
fi
folder=$1
shift
coordinator_names=DNS:mvrel-coordinator,DNS:localhost,IP:127.0.0.1
for name; do
	if ! [[ $name =~ ^[A-Za-z0-9*][A-Za-z0-9.-]*$ ]]; then
		echo "$0: '$name' is not a DNS name" >&2
		exit 2
	fi
	coordinator_names+=,DNS:$name
done
if [ -e "$folder" ]; then
	echo "$0: $folder exists, and a deployment may depend on it; name a new folder" >&2
	exit 2
fi

# The authorities' keys stay here and are thrown away, so nobody can sign more.
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
days=825

# request PATH COMMON_NAME writes PATH.key, and a signing request to standard output.
request() {
	openssl ecparam -name prime256v1 -genkey -noout -out "$1.key"
	openssl req -new -key "$1.key" -subj "/CN=$2" -config <(printf '[req]\ndistinguished_name=dn\n[dn]\n')
}

# sign PATH EXTENSIONS OPTION... turns the request on standard input into PATH.crt.
sign() {
	printf '%b\nsubjectKeyIdentifier=hash\n' "$2" >"$scratch/extensions"
	openssl x509 -req -sha256 -days $days -set_serial "0x$(openssl rand -hex 16)" \
		-extfile "$scratch/extensions" -out "$1.crt" "${@:3}" 2>"$scratch/log" || {
		cat "$scratch/log" >&2
		return 1
	}
}

authority() {
	request "$scratch/$1" "$1 authority" >"$scratch/request"
	sign "$scratch/$1" 'basicConstraints=critical,CA:true\nkeyUsage=critical,keyCertSign' -signkey "$scratch/$1.key" <"$scratch/request"
}

# certificate PATH COMMON_NAME AUTHORITY EXTENSIONS
certificate() {
	request "$1" "$2" | sign "$1" "keyUsage=critical,digitalSignature\n$4" -CA "$scratch/$3.crt" -CAkey "$scratch/$3.key"
}

mkdir -p "$(dirname "$folder")"
mkdir -m 700 "$folder"
cd "$folder"
mkdir coordinator worker client etcd
echo '*' >.gitignore

authority mvrel
certificate coordinator/tls mvrel-coordinator mvrel "extendedKeyUsage=serverAuth\nsubjectAltName=$coordinator_names"
for role in worker client; do
	cp "$scratch/mvrel.crt" $role/ca.crt
	openssl rand -hex 32 | tee $role/token >coordinator/$role-token
done

# etcd has an authority of its own, which vouches only for members and coordinators.
authority etcd
members=DNS:mvrel-etcd-0.mvrel-etcd,DNS:mvrel-etcd-1.mvrel-etcd,DNS:mvrel-etcd-2.mvrel-etcd
certificate etcd/tls mvrel-etcd etcd "extendedKeyUsage=serverAuth,clientAuth\nsubjectAltName=$members"
certificate coordinator/etcd mvrel-coordinator etcd extendedKeyUsage=clientAuth
cp "$scratch/etcd.crt" etcd/ca.crt
cp "$scratch/etcd.crt" coordinator/etcd-ca.crt

{
	printf 'namespace: mvrel\ngeneratorOptions:\n  disableNameSuffixHash: true\nsecretGenerator:\n'
	for role in coordinator worker client etcd; do
		printf '  - name: mvrel-%s\n    files:\n' $role
		printf '      - %s\n' $role/*
	done
} >kustomization.yaml

# Containers run as another user and must read the subfolder that they mount.
# The folder above keeps this machine's other users out.
chmod -R a+rX coordinator worker client etcd
echo "Wrote $folder. Its certificates expire in $days days."
