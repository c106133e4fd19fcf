import { AppShell, Box, Group, Stack, Title } from "@mantine/core";
import {
  IconArrowsSplit2,
  IconBriefcase,
  IconBuildingBank,
  IconClipboardData,
  IconGauge,
  IconHistory,
  IconMathFunction,
  IconChartHistogram,
  IconChartLine,
  IconLayoutDashboard,
  IconTable,
} from "@tabler/icons-react";
import { Navigate, NavLink, Outlet, ScrollRestoration, useLocation } from "react-router";

import { problemOf, useSession } from "../api/client";
import { Loaded } from "../components/Loaded";
import logo from "./logo.svg";
import { OwnLinks } from "./OwnLinks";
import { WorkspaceSwitch } from "./WorkspaceSwitch";

const SECTIONS = {
  Results: [
    { to: "/", label: "Overview", Icon: IconLayoutDashboard },
    { to: "/exercises", label: "Exercises", Icon: IconClipboardData },
    { to: "/stress-tests", label: "Stress tests", Icon: IconGauge },
    { to: "/runs", label: "Runs", Icon: IconChartHistogram },
  ],
  Data: [
    { to: "/portfolios", label: "Portfolios", Icon: IconBriefcase },
    { to: "/banks", label: "Banks", Icon: IconBuildingBank },
    { to: "/series", label: "Series", Icon: IconChartLine },
    { to: "/histories", label: "Histories", Icon: IconHistory },
    { to: "/tables", label: "Scales and maps", Icon: IconTable },
  ],
  Assumptions: [
    { to: "/models", label: "Models", Icon: IconMathFunction },
    { to: "/scenarios", label: "Scenarios", Icon: IconArrowsSplit2 },
  ],
};

export function Shell() {
  const session = useSession();
  const { pathname, search } = useLocation();
  if (session.error && problemOf(session.error).status === 401) {
    return <Navigate to="/sign-in" state={pathname + search} replace />;
  }
  return (
    <AppShell navbar={{ width: 200, breakpoint: 0 }}>
      <AppShell.Navbar className="sidebar" p="sm">
        <Group gap={10} px={8} pt={10} pb="lg">
          <img src={logo} alt="" width={28} height={28} />
          <Title component="span" fz={21} c="white">
            Tailwatch
          </Title>
        </Group>
        {session.data && <WorkspaceSwitch identity={session.data} />}
        <Stack gap="sm" flex={1}>
          {Object.entries(SECTIONS).map(([heading, links]) => (
            <div key={heading} role="group" aria-label={heading}>
              <div className="sidebar-heading" aria-hidden>
                {heading}
              </div>
              {links.map(({ to, label, Icon }) => (
                <NavLink key={to} to={to} end={to === "/"} className="sidebar-link">
                  <Icon size={18} stroke={1.6} aria-hidden />
                  {label}
                </NavLink>
              ))}
            </div>
          ))}
        </Stack>
        {session.data && <OwnLinks identity={session.data} />}
      </AppShell.Navbar>
      <AppShell.Main>
        <Box maw={1440} mx="auto" px={28} pt={24} pb={48}>
          <Loaded query={session}>{() => <Outlet />}</Loaded>
        </Box>
      </AppShell.Main>
      <ScrollRestoration />
    </AppShell>
  );
}
