using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using SidecarRs.Geo.Gdal;
using SidecarRs.Server.Protocol;
using SidecarRs.Server.Serving;
using SidecarRs.Server.Sessions;
using SidecarRs.Server.Storage;

namespace SidecarRs.Server.Hosting;

internal static class SidecarHost
{
    // Jobs are cancelled when the server stops. One that is stuck in a library is not waited for any longer.
    private static readonly TimeSpan LongestStop = TimeSpan.FromSeconds(10);

    /// <summary>Prints "Listening on URL" once calls are taken, and returns when told to stop.</summary>
    public static void Run(ServerSettings settings, bool exitWithStdin)
    {
        if (settings.MemoryLimit is long bytes)
        {
            AppContext.SetData("GCHeapHardLimit", (ulong)bytes);
            GC.RefreshMemoryLimit();
        }

        using var app = Build(settings);
        app.Lifetime.ApplicationStopping.Register(() => new Thread(EndProcessSoon) { IsBackground = true }.Start());
        Start(app, settings);

        string url = app.Urls.Single();
        var log = app.Services.GetRequiredService<ServerLog>();
        log.Started(ToolCatalogue.Version, url, settings.Tokens.Count);
        Console.WriteLine($"Listening on {url}");
        if (exitWithStdin)
        {
            new Thread(() => StopWhenInputCloses(app)) { IsBackground = true }.Start();
        }

        app.WaitForShutdown();
        log.Stopped();
    }

    private static WebApplication Build(ServerSettings settings)
    {
        // The empty builder reads no settings file or variable that could move the server off loopback.
        var builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseKestrelCore().UseKestrelHttpsConfiguration();
        builder.WebHost.ConfigureKestrel(kestrel => ConfigureConnections(kestrel, settings));
        if (settings.Shared is not null)
        {
            GdalConfinement.TurnOn();
            LogAsJson(builder.Logging);
        }

        AddServices(builder.Services, settings);
        var app = builder.Build();
        app.MapGrpcService<SidecarService>();
        app.MapGrpcService<SessionService>();
        app.MapGrpcHealthChecksService();
        app.MapGrpcReflectionService();
        return app;
    }

    private static void ConfigureConnections(KestrelServerOptions kestrel, ServerSettings settings)
    {
        kestrel.Listen(settings.Address, listener =>
        {
            listener.Protocols = HttpProtocols.Http2;
            if (settings.Certificates is [var own, .. var chain])
            {
                listener.UseHttps(https =>
                {
                    https.ServerCertificate = own;
                    https.ServerCertificateChain = [.. chain];
                });
            }
        });

        // A client that has vanished must not keep its job running.
        var patience = settings.Shared is null ? TimeSpan.MaxValue : TimeSpan.FromMinutes(2);
        kestrel.Limits.Http2.KeepAlivePingTimeout = patience;
        kestrel.Limits.Http2.KeepAlivePingDelay = patience;

        // A client that is busy elsewhere reads slowly, and must not lose its job for that.
        kestrel.Limits.MinResponseDataRate = null;
        kestrel.Limits.MinRequestBodyDataRate = null;
    }

    private static void LogAsJson(ILoggingBuilder logging)
    {
        logging.AddFilter((category, level) => category == ServerLog.Category || level >= LogLevel.Critical);
        logging.AddConsole(console => console.LogToStandardErrorThreshold = LogLevel.Trace);
        logging.AddJsonConsole(json =>
        {
            json.TimestampFormat = "yyyy-MM-ddTHH:mm:ss.fffZ";
            json.UseUtcTimestamp = true;
        });
    }

    private static void AddServices(IServiceCollection services, ServerSettings settings)
    {
        services.AddSingleton(settings);
        services.AddSingleton<ServerLog>();
        services.AddSingleton<Accounts>();
        services.AddSingleton<JobQueue>();
        services.AddSingleton<SessionStore>();
        services.AddRouting();
        services.AddGrpcReflection();
        services.AddGrpc(grpc => grpc.Interceptors.Add<CallGuard>());

        string serviceName = V1.SidecarService.Descriptor.FullName;
        var health = services.AddGrpcHealthChecks(checks => checks.Services.Map(serviceName, _ => true));
        health.AddCheck("sidecar", () => HealthCheckResult.Healthy());
    }

    private static void Start(WebApplication app, ServerSettings settings)
    {
        try
        {
            app.Start();
        }
        catch (Exception failure) when (failure is IOException or System.Net.Sockets.SocketException)
        {
            string cause = (failure.InnerException ?? failure).Message.TrimEnd('.');
            throw new InputException(
                "listen",
                $"{settings.Address} cannot be used ({cause}); choose another port, or 0 for any free one."
            );
        }
    }

    private static void EndProcessSoon()
    {
        Thread.Sleep(LongestStop);
        System.Diagnostics.Process.GetCurrentProcess().Kill();
    }

    private static void StopWhenInputCloses(WebApplication app)
    {
        Console.OpenStandardInput().CopyTo(Stream.Null);
        app.Lifetime.StopApplication();
    }
}
