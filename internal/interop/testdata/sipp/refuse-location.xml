<?xml version="1.0" encoding="UTF-8"?>
<scenario name="The centre reads the location, refuses it, and expects a plain call">
  <recv request="INVITE">
    <action>
      <ereg search_in="msg" regexp="^INVITE urn:service:sos.fire SIP" check_it="true" assign_to="checked"/>
      <ereg search_in="hdr" header="Geolocation:" regexp="cid:.+@" check_it="true" assign_to="checked"/>
      <ereg search_in="body" regexp="m=audio .*application/pidf.xml.*35.680000 139.770000.*Chiyoda" check_it="true" assign_to="checked"/>
    </action>
  </recv>
  <send>
    <![CDATA[
      SIP/2.0 424 Bad Location Information
      [last_Via:]
      [last_From:]
      [last_To:];tag=centre[pid]
      [last_Call-ID:]
      [last_CSeq:]
      Content-Length: 0
    ]]>
  </send>
  <recv request="ACK"/>
  <recv request="INVITE">
    <action>
      <ereg search_in="msg" regexp="^INVITE sip:119@" check_it="true" assign_to="checked"/>
      <ereg search_in="msg" regexp="Geolocation|pidf" check_it_inverse="true" assign_to="checked"/>
    </action>
  </recv>
</scenario>
