#!/bin/sh
# Usage: run.sh STORE
set -eu
here=$(dirname "$0")

fwdchain migrate \
    --source "$here/department.ttl" --source "$here/people.ttl" \
    --target "$here/hr.ttl" --mapping "$here/mapping.sssom.tsv" \
    --rename '^http://dept.example/people/(.*)' 'http://hr.example/id/dept-\1' \
    --store "$1"

echo
fwdchain query "$1" "$(cat "$here/roster.sql")"
