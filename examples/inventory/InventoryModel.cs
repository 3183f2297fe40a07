using MathNet.Numerics.Distributions;
using RnS;

namespace Inventory;

/// <summary>
/// An (s, S) policy: when a review finds less than s in stock, order up to S. Orders arrive at once, and demand
/// that cannot be met is backlogged.
/// </summary>
public sealed class InventoryModel : IModel
{
    private const int Periods = 30;
    private const double MeanDemand = 25,
        OrderCost = 32,
        UnitCost = 3,
        HoldingCost = 1,
        BacklogCost = 5;

    public Outputs Simulate(SimulatedSystem system, Replication replication)
    {
        var reorderPoint = system.Number("reorder_point");
        var orderUpTo = system.Number("order_up_to");
        var demands = new Poisson(MeanDemand, replication.Stream("demand"));
        double stock = orderUpTo,
            cost = 0,
            stockouts = 0;
        for (var period = 0; period < Periods; period++)
        {
            if (stock < reorderPoint)
            {
                cost += OrderCost + (UnitCost * (orderUpTo - stock));
                stock = orderUpTo;
            }

            stock -= demands.Sample();
            cost += stock < 0 ? -stock * BacklogCost : stock * HoldingCost;
            stockouts += stock < 0 ? 1 : 0;
        }

        return new Outputs(("cost", cost / Periods), ("stockout_rate", stockouts / Periods));
    }
}
