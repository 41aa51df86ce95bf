#!/usr/bin/env bash
# Starts a one-node Slurm and runs the given command. Only for run.sh, inside its namespace.
set -euo pipefail
[ $$ -eq 1 ] || { echo "run tests/cluster/run.sh instead" >&2; exit 1; }

ip link set lo up
ip address add 127.0.0.2/8 dev lo

mount -t tmpfs -o mode=755 none /run
state=/run/slurm-test
mkdir -p $state/{etc,controller,node}
host=$(hostname -s)

head -c 1024 /dev/urandom > $state/munge.key
chmod 600 $state/munge.key
munged --force --key-file=$state/munge.key --socket=$state/munge.socket \
  --pid-file=$state/munge.pid --log-file=$state/munge.log --seed-file=$state/munge.seed

cat > $state/etc/slurm.conf << END
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$state/munge.socket
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=2
JobCompType=jobcomp/filetxt
JobCompLoc=$state/completed
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldLogFile=$state/controller.log
SlurmdLogFile=$state/node.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=16 RealMemory=32000
PartitionName=main Nodes=ALL Default=YES State=UP
PartitionName=hidden Nodes=ALL Hidden=YES State=UP
END
mkdir -p /etc/slurm
mount --bind $state/etc /etc/slurm # job steps lose SLURM_CONF

slurmctld
slurmd
for _ in $(seq 60); do
  if [ "$(sinfo --noheader --format=%T 2> /dev/null)" = idle ]; then
    "$@"
    exit
  fi
  sleep 0.5
done
tail $state/*.log >&2
echo "Slurm did not start" >&2
exit 1
