<?xml version="1.0"?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<!-- 256 one-core hosts, each as fast as the core that runs the simulation, on one non-blocking
     switch with 100 Gbit/s links of 1 microsecond. -->
<platform version="4.1">
  <cluster id="cluster" prefix="node" suffix="" radical="0-255" speed="1Gf" bw="12.5GBps" lat="1us"/>
</platform>
