namespace RnS.Grains.Coordination;

/// <summary>Where one system's leases stand.</summary>
internal struct Track
{
    /// <summary>Every replication below this index is folded, held by the system, or leased.</summary>
    public long Issued;

    /// <summary>The most that the system has said it holds since it last had nothing in flight.</summary>
    public long Held;

    /// <summary>Which memory of the system's holds values that are not folded; 0 if there are none.</summary>
    public int Memory;

    public int InFlight;

    /// <summary>The place of its order in the pass, while <see cref="IsOpen"/>.</summary>
    public int Order;

    public bool IsOpen;

    /// <summary>Whether a lease has carried this pass's order to it.</summary>
    public bool IsTold;

    public bool IsInNeeded,
        IsInLikely;
}
