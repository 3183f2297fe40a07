using System.Runtime.InteropServices;
using RnS.Procedures;
using RnS.Statistics;

namespace RnS.Engine;

/// <summary>
/// Turns a selection into frames and back. A full frame holds everything; each later one holds only what changed
/// since the frame before. Checksums and atomic writes are the store's job.
/// </summary>
internal sealed class Checkpoint(Selection selection)
{
    public const int Format = 2;

    /// <summary>The format whose summaries had only their moments.</summary>
    private const int MomentsFormat = 1;

    /// <summary>How many of each system's kept values the frames so far hold.</summary>
    private readonly Dictionary<int, int> _savedValues = [];
    private Round? _savedRound;
    private IReadOnlyList<Order>? _savedOrders;

    /// <summary>How a frame gives the round. The numbers are stored.</summary>
    private enum RoundEncoding : byte
    {
        /// <summary>The round and its orders are those of the frame before.</summary>
        Unchanged = 0,

        /// <summary>The round follows, and is carried out whole.</summary>
        WholeRound = 1,

        /// <summary>The round follows, and then its orders as cut to the budget.</summary>
        CutToBudget = 2,
    }

    public byte[] Save(bool full)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        var state = selection.State;
        if (full)
        {
            _savedValues.Clear();
            _savedRound = null;
            _savedOrders = null;
        }

        writer.Write(Format);
        writer.Write(state.Count);
        writer.Write(state.Rounds);
        writer.Write((byte)selection.Phase);
        WriteRound(writer);
        var sampled = Enumerable.Range(0, state.Count).Where(i => state[i].N > 0);
        WriteEach(writer, state.Changes, full ? sampled : null, i => WriteSystem(writer, i));
        writer.Write(state.Columns.Count);
        foreach (var (name, column) in state.Columns)
        {
            writer.Write(name);
            writer.Write(column.Length);
            var nonZero = Enumerable.Range(0, column.Length).Where(i => BitConverter.DoubleToInt64Bits(column[i]) != 0);
            WriteEach(writer, column.Changes, full ? nonZero : null, i => writer.Write(column[i]));
        }

        return stream.ToArray();
    }

    /// <summary>Applies a full frame to a new selection, and then each later frame in turn.</summary>
    /// <exception cref="InvalidInputException">The frame is of a later format, or of another experiment.</exception>
    public void Load(ReadOnlyMemory<byte> frame)
    {
        using var reader = new BinaryReader(new MemoryStream(frame.ToArray()));
        var state = selection.State;
        var format = reader.ReadInt32();
        if (format is not (Format or MomentsFormat))
        {
            throw new InvalidInputException(
                $"The checkpoint has format {format}, and this RnS reads format {Format}. Upgrade RnS."
            );
        }

        var systems = reader.ReadInt32();
        if (systems != state.Count)
        {
            throw new InvalidInputException(
                $"The checkpoint is of {systems} systems, but the experiment has {state.Count}."
            );
        }

        state.Rounds = reader.ReadInt32();
        ReadRound(reader, (Phase)reader.ReadByte());
        ReadEach(reader, state.Changes, i => ReadSystem(reader, i, format));
        for (var columns = reader.ReadInt32(); columns > 0; columns--)
        {
            var column = state.Column(reader.ReadString(), reader.ReadInt32());
            ReadEach(reader, column.Changes, i => column[i] = reader.ReadDouble());
        }
    }

    /// <summary>
    /// Writes the entries of <paramref name="everything"/>, or those that changed if it is null. Each follows its index
    /// plus one, so that zero can end the list.
    /// </summary>
    private static void WriteEach(
        BinaryWriter writer,
        ChangeSet changes,
        IEnumerable<int>? everything,
        Action<int> write
    )
    {
        var changed = changes.Take();
        foreach (var index in everything ?? changed)
        {
            writer.Write7BitEncodedInt(index + 1);
            write(index);
        }

        writer.Write7BitEncodedInt(0);
    }

    private static void ReadEach(BinaryReader reader, ChangeSet changes, Action<int> read)
    {
        var indexPlusOne = reader.Read7BitEncodedInt();
        while (indexPlusOne > 0)
        {
            read(indexPlusOne - 1);
            indexPlusOne = reader.Read7BitEncodedInt();
        }

        // What was just read is already stored, so it does not count as a change.
        changes.Take();
    }

    private static void WriteNumbers(BinaryWriter writer, ReadOnlySpan<double> numbers)
    {
        writer.Write7BitEncodedInt(numbers.Length);
        writer.Write(MemoryMarshal.AsBytes(numbers));
    }

    private static double[] ReadNumbers(BinaryReader reader)
    {
        var length = reader.Read7BitEncodedInt();
        var numbers = length == 0 ? [] : new double[length];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(numbers.AsSpan()));
        return numbers;
    }

    private static Summary ReadMoments(BinaryReader reader) =>
        Summary.OfMoments(
            reader.Read7BitEncodedInt64(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            (Traits)reader.ReadByte()
        );

    private static void WriteOrders(BinaryWriter writer, IReadOnlyList<Order> orders)
    {
        writer.Write(orders.Count);
        foreach (var order in orders)
        {
            writer.Write7BitEncodedInt(order.System);
            writer.Write7BitEncodedInt64(order.Target);
            writer.Write(order.MayStop);
        }
    }

    private static Order[] ReadOrders(BinaryReader reader)
    {
        var orders = new Order[reader.ReadInt32()];
        for (var i = 0; i < orders.Length; i++)
        {
            orders[i] = new(reader.Read7BitEncodedInt(), reader.Read7BitEncodedInt64(), reader.ReadBoolean());
        }

        return orders;
    }

    private RoundEncoding ChooseRoundEncoding()
    {
        if (ReferenceEquals(_savedRound, selection.Round) && ReferenceEquals(_savedOrders, selection.Orders))
        {
            return RoundEncoding.Unchanged;
        }

        return selection.IsWholeRound ? RoundEncoding.WholeRound : RoundEncoding.CutToBudget;
    }

    private void WriteRound(BinaryWriter writer)
    {
        var encoding = ChooseRoundEncoding();
        writer.Write((byte)encoding);
        if (encoding != RoundEncoding.Unchanged)
        {
            WriteOrders(writer, selection.Round.Orders);
            WriteNumbers(writer, selection.Round.Parameters);
            writer.Write(selection.Round.WantsSampleStatistics);
        }

        if (encoding == RoundEncoding.CutToBudget)
        {
            WriteOrders(writer, selection.Orders);
        }

        _savedRound = selection.Round;
        _savedOrders = selection.Orders;
    }

    private void ReadRound(BinaryReader reader, Phase phase)
    {
        var encoding = (RoundEncoding)reader.ReadByte();
        if (encoding != RoundEncoding.Unchanged)
        {
            _savedRound = new(ReadOrders(reader))
            {
                Parameters = ReadNumbers(reader),
                WantsSampleStatistics = reader.ReadBoolean(),
            };
            _savedOrders = encoding == RoundEncoding.CutToBudget ? ReadOrders(reader) : _savedRound.Orders;
        }

        selection.Restore(phase, _savedRound!, _savedOrders!);
    }

    private void WriteSystem(BinaryWriter writer, int system)
    {
        WriteNumbers(writer, selection.State[system].ToNumbers());
        WriteNumbers(writer, selection.State.Values(system)[_savedValues.GetValueOrDefault(system)..]);
        WriteNumbers(writer, selection.State.SampleStatistics(system));
        NoteValuesSaved(system);
    }

    private void ReadSystem(BinaryReader reader, int system, int format)
    {
        var state = selection.State;
        var summary = format == MomentsFormat ? ReadMoments(reader) : Summary.FromNumbers(ReadNumbers(reader));
        var values = ReadNumbers(reader);
        if (format == MomentsFormat && values.Length > 0)
        {
            // Kept values give all that the stored summary lacks.
            var before = state[system] with { Traits = summary.Traits };
            summary = values.Aggregate(before, (folded, value) => folded.Add(value));
        }

        state.Record(system, summary, values);
        var statistics = ReadNumbers(reader);
        if (statistics.Length > 0)
        {
            selection.State.RecordSampleStatistics(system, statistics);
        }

        NoteValuesSaved(system);
    }

    private void NoteValuesSaved(int system)
    {
        var count = selection.State.Values(system).Length;
        if (count > 0)
        {
            _savedValues[system] = count;
        }
    }
}
