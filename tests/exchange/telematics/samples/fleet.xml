<?xml version="1.0" encoding="UTF-8"?>
<Fleet xmlns="urn:example:invented-fleet" version="1" snapshotTime="2026-12-01T07:00:00Z">
  <Links>
    <rel>next</rel>
    <href>/Fleet/2</href>
  </Links>
  <Equipment>
    <EquipmentHeader>
      <OEMName>Acme</OEMName>
      <Model>LC 40</Model>
      <EquipmentID>Kran München</EquipmentID>
      <SerialNumber>004711</SerialNumber>
      <PIN>ACM0LC40X00004711</PIN>
    </EquipmentHeader>
    <CumulativeIdleHours datetime="2026-12-01T06:30:00Z">
      <Hour>310</Hour>
    </CumulativeIdleHours>
    <CumulativeOperatingHours datetime="2026-12-01T06:30:00Z">
      <Hour>1604.58</Hour>
    </CumulativeOperatingHours>
  </Equipment>
  <Equipment>
    <EquipmentHeader>
      <SerialNumber>B-20</SerialNumber>
    </EquipmentHeader>
  </Equipment>
</Fleet>
