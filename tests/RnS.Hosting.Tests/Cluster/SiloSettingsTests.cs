using System.Net;
using System.Net.Sockets;
using CsCheck;
using RnS.Hosting.Cluster;
using RnS.Hosting.Tls;
using RnS.Testing.Clusters;

namespace RnS.Hosting.Tests.Cluster;

/// <summary>What a silo refuses before it opens any port.</summary>
public sealed class SiloSettingsTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Certificates _ours;

    public SiloSettingsTests() => _ours = Certificates.Issue(_folder, "ours");

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void Every_unfit_setting_is_named_at_once()
    {
        var options = new SiloOptions
        {
            Redis = new("127.0.0.1"),
            Workers = 1,
            Bind = IPAddress.Any,
            Cluster = "a/b",
            Models = _folder["none"],
            Authority = new(_ours.Authority),
        };

        Assert.Matches(
            "(?s)--cluster.*RNS_TOKEN.*--models.*--tls-ca",
            Assert.Throws<InvalidInputException>(options.Check).Message
        );
    }

    [Theory]
    [InlineData("127.0.0.1", null, false, true)]
    [InlineData("127.0.0.1", "token", false, false)]
    [InlineData("0.0.0.0", "token", false, false)]
    [InlineData("0.0.0.0", "token", true, true)]
    public void The_gateway_is_never_a_way_round_the_token(string bind, string? token, bool mutual, bool open)
    {
        var identity = TlsIdentity.Load(_ours.Certificate, _ours.Key);
        var options = new SiloOptions
        {
            Redis = new("127.0.0.1"),
            Workers = 1,
            Bind = IPAddress.Parse(bind),
            Token = token,
            Identity = identity,
            Authority = mutual ? new(_ours.Authority) : null,
        };

        options.Check();
        Assert.Equal(open, options.OpensGateway);
    }

    [Theory]
    [InlineData("127.0.0.1", null, "127.0.0.1")]
    [InlineData("0.0.0.0", "localhost", "127.0.0.1")]
    [InlineData("0.0.0.0", "127.0.0.2", "127.0.0.2")]
    [InlineData("127.0.0.1", "127.0.0.2", null)]
    [InlineData("0.0.0.0", "0.0.0.0", null)]
    [InlineData("0.0.0.0", "::1", null)]
    public async Task A_silo_advertises_only_an_address_that_it_listens_on(
        string bind,
        string? advertise,
        string? expected
    )
    {
        var found = new SiloOptions
        {
            Redis = new("127.0.0.1"),
            Workers = 1,
            Bind = IPAddress.Parse(bind),
            Advertise = advertise,
        }.AdvertisedAddressAsync();

        if (expected is null)
        {
            Assert.Contains(
                "--advertise",
                (await Assert.ThrowsAsync<InvalidInputException>(() => found)).Message,
                StringComparison.Ordinal
            );
        }
        else
        {
            Assert.Equal(IPAddress.Parse(expected), await found);
        }
    }

    [Fact]
    public void Unfit_certificates_are_refused_by_file()
    {
        var theirs = Certificates.Issue(_folder, "theirs");

        Assert.StartsWith(
            theirs.Key,
            Assert.Throws<InvalidInputException>(() => TlsIdentity.Load(_ours.Certificate, theirs.Key)).Message,
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            _ours.Key,
            Assert.Throws<InvalidInputException>(() => new TlsAuthority(_ours.Key)).Message,
            StringComparison.Ordinal
        );
        Assert.StartsWith(
            _folder["none"],
            Assert.Throws<InvalidInputException>(() => new TlsAuthority(_folder["none"])).Message,
            StringComparison.Ordinal
        );
        Assert.Contains(
            "signed by",
            new MutualTls(TlsIdentity.Load(theirs.Certificate, theirs.Key), new(_ours.Authority)).ValidationError(),
            StringComparison.Ordinal
        );
    }

    [Fact]
    public void A_port_is_refused_while_another_silo_listens_on_it_or_is_about_to()
    {
        using var claim = PortClaim.Take(IPAddress.Loopback, RedisServer.FreePort(), "--silo-port");
        var endpoint = claim.Endpoint;
        string Refusal() =>
            Assert
                .Throws<InvalidInputException>(() => PortClaim.Take(endpoint.Address, endpoint.Port, "--silo-port"))
                .Message;
        Assert.Contains($"{endpoint} (--silo-port)", Refusal(), StringComparison.Ordinal);

        using var listener = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        listener.SetSocketOption(SocketOptionLevel.Socket, SocketOptionName.ReuseAddress, true);
        listener.Bind(endpoint);
        listener.Listen();
        claim.Dispose();
        Assert.Contains("in use", Refusal(), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("redis://:hunter2@127.0.0.1:6379")]
    [InlineData("user:hunter2@127.0.0.1")]
    [InlineData("127.0.0.1,hunter2=x")]
    [InlineData("127.0.0.1,ssl=hunter2")]
    [InlineData("password=hunter2")]
    public void A_bad_Redis_address_is_not_echoed(string address) =>
        Assert.DoesNotContain(
            "hunter2",
            Assert.Throws<InvalidInputException>(() => new RedisAddress(address)).Message,
            StringComparison.Ordinal
        );

    [Fact]
    public void A_Redis_address_prints_without_its_password() =>
        Assert.Equal("127.0.0.1:1", new RedisAddress("127.0.0.1:1,password=hunter2").ToString());

    [Fact]
    public void Any_name_gives_a_valid_id() =>
        Gen.String[0, 200]
            .Sample(name => RunIds.IsValid(RunIds.Generate(name)), seed: "0000000000aa", iter: 300, threads: 1);
}
