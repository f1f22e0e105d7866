#!/usr/bin/env bash
# Runs a command beside a one-node Slurm. Call it inside new network, mount, host-name and process
# namespaces: then nothing outside is touched, and the daemons end with this script.
set -euo pipefail
state=$1
shift

ip link set lo up
ip address add 127.0.0.2/8 dev lo
hostname localhost
# Job steps lose SLURM_CONF, so the file has to stand at its default place.
for folder in /etc/slurm /etc/munge /run; do mount -t tmpfs -o mode=755 none "$folder"; done
mkdir -p /run/munge "$state"/{controller,node}

cat >/etc/slurm/slurm.conf <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldLogFile=$state/controller.log
SlurmdLogFile=$state/node.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=main Nodes=localhost Default=YES MaxTime=INFINITE State=UP
CONF

head -c 1024 /dev/urandom >/etc/munge/munge.key
chmod 400 /etc/munge/munge.key
munged --force --log-file="$state/munge.log" --seed-file="$state/munge.seed"
slurmctld
slurmd
for _ in $(seq 60); do
    [ "$(sinfo --noheader --format=%t)" = idle ] && break
    sleep 0.5
done

"$@"
scontrol --oneliner show jobs >"$state/jobs.txt"
scontrol shutdown
