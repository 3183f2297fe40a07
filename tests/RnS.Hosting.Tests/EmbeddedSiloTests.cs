using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using RnS.Hosting.Embedded;

namespace RnS.Hosting.Tests;

/// <summary>The embedded silo finds an internal service of Orleans by its name, which an upgrade may change.</summary>
public sealed class EmbeddedSiloTests
{
    [Fact]
    public void This_version_of_Orleans_registers_the_listener_that_the_embedded_silo_removes()
    {
        var builder = Host.CreateEmptyApplicationBuilder(new());
        builder.UseOrleans(silo => silo.UseLocalhostClustering());
        var before = builder.Services.ToList();

        // After an upgrade that breaks it, this throws and says what to change.
        EmbeddedSilo.RemoveListener(builder.Services);

        var removed = Assert.Single(before.Except(builder.Services));
        Assert.Equal(typeof(ILifecycleParticipant<ISiloLifecycle>), removed.ServiceType);
    }

    [Fact]
    public void A_missing_listener_is_reported_with_the_version_and_the_place_to_mend()
    {
        var error = Assert.Throws<NotSupportedException>(() => EmbeddedSilo.RemoveListener(new ServiceCollection()));

        Assert.Matches(@"Orleans \d+\..* 0 services .*Update EmbeddedSilo\.RemoveListener", error.Message);
    }
}
