using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using RnS.Modelling;
using RnS.Streams;

namespace RnS.Models.FlowLine;

/// <summary>
/// Simulates one replication at a time, with the lanes spread over its jobs: job n takes its three service times
/// from lane n mod 4. So a value cannot depend on its batch, and a batch of one runs at full speed.
/// </summary>
internal sealed class FlowLineSimulator : ISimulator
{
    private const int WarmUp = 2000;
    private const int Measured = 50;

    /// <summary>
    /// The number of jobs, rounded up to whole blocks of one for each lane. The extra jobs come last, so they cannot
    /// delay the measured ones.
    /// </summary>
    private const int Jobs = (WarmUp + Measured + XoshiroLanes.Count - 1) / XoshiroLanes.Count * XoshiroLanes.Count;

    private const int BlockLength = 3 * XoshiroLanes.Count;

    /// <summary>
    /// Departures from stations 2 and 3. Job n is at Jobs + n; the zeros before stand for jobs before the first.
    /// </summary>
    private readonly double[] _left2 = new double[2 * Jobs],
        _left3 = new double[2 * Jobs];

    /// <summary>The service times of two blocks, station by station: one is drawn while the other is served.</summary>
    private readonly double[] _services = new double[2 * BlockLength];

    public void Run(
        SimulatedSystem system,
        in StreamFamily streams,
        long first,
        Span<double> values,
        CancellationToken cancellation
    )
    {
        var r1 = system.Number("r1");
        var r2 = system.Number("r2");
        var r3 = system.Number("r3");
        var b2 = (int)Math.Clamp(system.Number("b2"), 1, Jobs);
        var b3 = (int)Math.Clamp(system.Number("b3"), 1, Jobs);
        for (var i = 0; i < values.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            Simulate(XoshiroLanes.Open(streams, first + i), -1 / r1, -1 / r2, -1 / r3, b2, b3);
            values[i] = Measured / (_left3[Jobs + WarmUp + Measured - 1] - _left3[Jobs + WarmUp - 1]);
        }
    }

    public void Dispose() { }

    /// <summary>
    /// Runs the recurrence for the departure times d1, d2 and d3 of the three stations. Each step must wait for the one
    /// before, so the next block's service times are drawn in the same loop, and the processor overlaps the two.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Simulate(in XoshiroLanes start, double scale1, double scale2, double scale3, nint b2, nint b3)
    {
        var lanes = start;
        ref var left2 = ref _left2[Jobs];
        ref var left3 = ref _left3[Jobs];
        ref var drawn = ref _services[0];
        ref var served = ref _services[BlockLength];
        double d1 = 0,
            d2 = 0,
            d3 = 0;
        for (nint block = -XoshiroLanes.Count; block < Jobs; block += XoshiroLanes.Count)
        {
            (XoshiroLanes.Log(lanes.NextUniform()) * scale1).StoreUnsafe(ref drawn);
            (XoshiroLanes.Log(lanes.NextUniform()) * scale2).StoreUnsafe(ref drawn, XoshiroLanes.Count);
            (XoshiroLanes.Log(lanes.NextUniform()) * scale3).StoreUnsafe(ref drawn, 2 * XoshiroLanes.Count);
            if (block >= 0)
            {
                for (var lane = 0; lane < XoshiroLanes.Count; lane++)
                {
                    var n = block + lane;
                    d1 = double.MaxNative(d1 + Unsafe.Add(ref served, lane), Unsafe.Add(ref left2, n - b2));
                    d2 = double.MaxNative(
                        double.MaxNative(d1, d2) + Unsafe.Add(ref served, XoshiroLanes.Count + lane),
                        Unsafe.Add(ref left3, n - b3)
                    );
                    d3 = double.MaxNative(d2, d3) + Unsafe.Add(ref served, (2 * XoshiroLanes.Count) + lane);
                    Unsafe.Add(ref left2, n) = d2;
                    Unsafe.Add(ref left3, n) = d3;
                }
            }

            ref var spent = ref served;
            served = ref drawn;
            drawn = ref spent;
        }
    }
}
