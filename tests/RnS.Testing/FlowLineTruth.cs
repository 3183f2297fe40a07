namespace RnS.Testing;

/// <summary>The flow line's exact steady state, from its Markov chain. It shares no code with the simulator.</summary>
internal static class FlowLineTruth
{
    /// <summary>
    /// The state (i, j) counts the jobs that station 1 has finished and station 2 has not, and likewise for stations
    /// 2 and 3. A blocked job is counted with the next station, so i ≤ b2 + 1 and j ≤ b3 + 1; and one blocked at
    /// station 2 still takes up a place there.
    /// </summary>
    public static double Throughput(double r1, double r2, double r3, int b2, int b3)
    {
        var width = b3 + 2;
        var states = (b2 + 2) * width;

        // No move changes the state's number by more than the width, so the rates form a band.
        var band = new double[states, (2 * width) + 1];
        ref double Rate(int from, int to) => ref band[from, to - from + width];
        for (var state = 0; state < states; state++)
        {
            var (i, j) = Math.DivRem(state, width);
            var isBlocked = j > b3;
            if (i + (isBlocked ? 1 : 0) <= b2)
            {
                Rate(state, state + width) = r1;
            }

            if (i > 0 && !isBlocked)
            {
                Rate(state, state - width + 1) = r2;
            }

            if (j > 0)
            {
                Rate(state, state - 1) = r3;
            }
        }

        // Grassmann, Taksar and Heyman's elimination never subtracts, and so loses no accuracy.
        for (var last = states - 1; last > 0; last--)
        {
            var low = Math.Max(0, last - width);
            var leaving = 0.0;
            for (var to = low; to < last; to++)
            {
                leaving += Rate(last, to);
            }

            for (var from = low; from < last; from++)
            {
                Rate(from, last) /= leaving;
                var share = Rate(from, last);
                for (var to = low; to < last && share > 0; to++)
                {
                    Rate(from, to) += share * Rate(last, to);
                }
            }
        }

        var weights = new double[states];
        weights[0] = 1;
        for (var state = 1; state < states; state++)
        {
            for (var from = Math.Max(0, state - width); from < state; from++)
            {
                weights[state] += weights[from] * Rate(from, state);
            }

            // A lopsided line's weights would overflow.
            if (weights[state] > 1e100)
            {
                weights = Array.ConvertAll(weights, weight => weight * 1e-100);
            }
        }

        return r3 * weights.Where((_, state) => state % width > 0).Sum() / weights.Sum();
    }

    /// <summary>The throughput of a design named as the model names it, such as 6-7-7-12-8.</summary>
    public static double Throughput(string name)
    {
        if (Array.ConvertAll(name.Split('-'), int.Parse) is not [var r1, var r2, var r3, var b2, var b3])
        {
            throw new ArgumentException($"'{name}' names no flow line.", nameof(name));
        }

        return Throughput(r1, r2, r3, b2, b3);
    }
}
